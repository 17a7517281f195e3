/* What the summary and the page need of a case's DSL rates. */
#pragma once

#include "analysis/dsl/rates.h"
#include "analysis/ensemble.h"
#include "analysis/trace.h"

/* Of one line, in the first realisation. A tone without a signal has bits, but no SNR. */
typedef struct {
    int line;
    trace snr[DSL_RATES], bits[DSL_RATES]; /* the former in dB */
} tone_curves;

typedef struct {
    const dsl_plan *plan;
    int lines;
    size_t realisations;
    frequency_axis axis;
    double *mbps[STATISTICS]; /* each by rate_index; all alike for a single realisation */
    tone_curves curves;
} rate_digest;

/* NULL if memory runs out. */
rate_digest *rate_digest_new(arena *memory, const dsl_plan *plan, int lines, size_t realisations);

/* Takes one rate's value in every realisation, and reorders them. */
void rate_digest_add(rate_digest *of, size_t index, double *values);

/* Draws the line that is slowest downstream with crosstalk. `rates` must have kept its tones. */
void rate_digest_draw(rate_digest *of, const dsl_rates *rates);

/* One of the DSL_RATES columns, over the lines. */
double least_rate(const rate_digest *of, int statistic, size_t column);
double mean_rate(const rate_digest *of, int statistic, size_t column);
