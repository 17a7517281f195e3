/* DSL line rates, by loading bits on the tones of a far-end matrix. docs/dsl.md has the formulas.
 */
#pragma once

#include "network/network.h"

#include <stdint.h>

/* The near end is the cabinet, so down is from near to far. */
typedef enum { DSL_DOWN, DSL_UP, DSL_DIRECTIONS } dsl_direction;
typedef enum { DSL_ALONE, DSL_CROSSTALK, DSL_VECTORED, DSL_CONDITIONS } dsl_condition;
typedef enum { DSL_LINEAR, DSL_THP } dsl_vectoring;

enum { DSL_RATES = DSL_DIRECTIONS * DSL_CONDITIONS };

extern const char *const rate_keys[DSL_RATES]; /* the columns of rates.csv */

/* What the modems send and need. */
typedef struct {
    const char *name, *title, *source; /* of the profile; the source may be NULL */
    size_t tones;
    const double *frequencies;             /* of every tone of the profile */
    const double *density[DSL_DIRECTIONS]; /* mW/Hz on each tone; 0 where nothing is sent */
    double symbols[DSL_DIRECTIONS];        /* that carry data, in a second */
    double noise;                          /* mW/Hz */
    double gap;                            /* a ratio of powers */
    int max_bits;
    dsl_vectoring vectoring;
    const size_t *points; /* for each tone that is sent on, its place in the sweep */
} dsl_plan;

static inline bool tone_is_sent(const dsl_plan *plan, size_t tone) {
    return plan->density[DSL_DOWN][tone] > 0 || plan->density[DSL_UP][tone] > 0;
}

/* In the order of the columns of rates.csv, line after line. */
static inline size_t rate_index(int line, dsl_direction direction, dsl_condition condition) {
    return (size_t)line * DSL_RATES + (size_t)direction * DSL_CONDITIONS + (size_t)condition;
}

typedef struct {
    int lines;
    size_t tones; /* the plan's */
    double *mbps; /* [rate_index] */
    /* [tone · lines · DSL_RATES + rate_index], or NULL unless they were asked for. */
    double *snr; /* a ratio of powers; 0 where nothing is sent or the channel is singular */
    uint8_t *bits;
} dsl_rates;

/* `pairs` is differential, with its near ports first, on the sweep that the plan was made for.
 * The arrays of `rates` are in `memory`. */
twl_status find_rates(arena *memory, const dsl_plan *plan, const twl_network *pairs,
                      bool keep_tones, int threads, dsl_rates *rates, twl_error *error);
