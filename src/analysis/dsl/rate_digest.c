#include "analysis/dsl/rate_digest.h"

#include <gsl/gsl_statistics_double.h>

rate_digest *rate_digest_new(arena *memory, const dsl_plan *plan, int lines, size_t realisations) {
    rate_digest *made = ARENA_NEW(memory, rate_digest, 1);
    if (!made)
        return NULL;
    made->plan = plan;
    made->lines = lines;
    made->realisations = realisations;
    made->axis = (frequency_axis){0, plan->frequencies[plan->tones - 1], false};
    for (size_t i = 0; i < STATISTICS; i++)
        made->mbps[i] = ARENA_NEW(memory, double, (size_t)lines *DSL_RATES);
    return memory->failed ? NULL : made;
}

void rate_digest_add(rate_digest *of, size_t index, double *values) {
    double results[STATISTICS];
    results[STATISTIC_MEAN] = gsl_stats_mean(values, 1, of->realisations);
    ensemble_percentiles(false, values, of->realisations, results);
    for (size_t i = 0; i < STATISTICS; i++)
        of->mbps[i][index] = results[i];
}

void rate_digest_draw(rate_digest *of, const dsl_rates *rates) {
    tone_curves *curves = &of->curves;
    curves->line = (int)gsl_stats_min_index(rates->mbps + rate_index(0, DSL_DOWN, DSL_CROSSTALK),
                                            DSL_RATES, (size_t)rates->lines);
    for (size_t tone = 0; tone < rates->tones; tone++) {
        const double f = of->plan->frequencies[tone];
        const size_t bin = axis_bin(&of->axis, f),
                     first = (tone * (size_t)rates->lines + (size_t)curves->line) * DSL_RATES;
        for (size_t column = 0; column < DSL_RATES; column++) {
            trace_add(&curves->snr[column], bin, f, 10 * log10(rates->snr[first + column]));
            trace_add(&curves->bits[column], bin, f, rates->bits[first + column]);
        }
    }
}

double least_rate(const rate_digest *of, int statistic, size_t column) {
    return gsl_stats_min(of->mbps[statistic] + column, DSL_RATES, (size_t)of->lines);
}

double mean_rate(const rate_digest *of, int statistic, size_t column) {
    return gsl_stats_mean(of->mbps[statistic] + column, DSL_RATES, (size_t)of->lines);
}
