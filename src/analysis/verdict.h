/* What the margins come to, given what the loop and its sweep let one check. */
#pragma once

#include "analysis/limits.h"
#include "base/notes.h"

typedef enum { VERDICT_PASS, VERDICT_INCOMPLETE, VERDICT_FAIL } verdict;

/* "pass", "incomplete" or "fail" */
const char *verdict_key(verdict of);

/* Why nothing of a line can be checked, to follow "since"; or NULL. */
const char *why_unchecked(const limit_set *limits, const limit_line *line, const loop *path);

/* Whether a quantity has a margin that means something. */
bool margin_is_known(const margin_set *margins, twl_loss loss, const loop *path);

/* Whether the limits themselves excuse every value of a quantity, for too little insertion loss.
 * That leaves a verdict complete. */
bool is_excused(const limit_set *limits, const loop *path, const margin_set *margins,
                twl_loss loss);

typedef struct {
    twl_loss loss;
    double start, stop;
    const char *why;
} unchecked_part;

/* Gives in turn each line that cannot be checked, and the first value of each quantity that could
 * not be computed. `next` starts at 0. False after the last. */
bool next_unchecked(const limit_set *limits, const loop *path, const margin_set *margins,
                    size_t *next, unchecked_part *part);

verdict verdict_of(const limit_set *limits, const loop *path, const margin_set *margins);

typedef struct {
    double lowest, highest; /* Hz, where the sweep and the lines overlap; else lowest > highest */
    bool partial;           /* the lines reach further */
} judged_band;

judged_band band_judged(const limit_set *limits, const loop *path);

/* Says where the loop is not what the limits were written for. */
void limits_note_mismatch(const limit_set *limits, const loop *path, const char *where,
                          note_list *notes);
