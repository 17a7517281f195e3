/* What the cases of a batch come to together. */
#pragma once

#include "analysis/slope_fit.h"
#include "batch/job.h"

enum { HEADLINES = 9 };

typedef struct {
    const char *key, *heading, *format;
    double scale;
} headline;

extern const headline headlines[HEADLINES];

/* The cases that differ in one length only. */
typedef struct {
    const vary_axis *axis;
    size_t first_case;
    estimate exponents[2]; /* of a and of b */
} length_law;

typedef struct {
    const job *of;
    twl_outcome *outcome;
    note_list notes;   /* those of the cases */
    buffer laws;       /* of length_law */
    size_t incomplete; /* cases; the outcome counts them as beyond the limits, never as passes */
    size_t coarse;     /* cases that pass on a sweep that may step over a spike */
} overview;

static inline size_t law_count(const overview *all) {
    return all->laws.length / sizeof(length_law);
}

static inline const length_law *law_at(const overview *all, size_t index) {
    return (const length_law *)all->laws.data + index;
}

void describe_law(buffer *out, const twl_scenario *scenario, const length_law *law);
void describe_counts(buffer *out, const overview *all);
