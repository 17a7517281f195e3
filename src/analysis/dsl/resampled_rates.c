#include "analysis/dsl/resampled_rates.h"

#include "network/resample.h"

void band_sent(const dsl_plan *plan, double band[2]) {
    band[0] = INFINITY;
    band[1] = 0;
    for (size_t tone = 0; tone < plan->tones; tone++)
        if (tone_is_sent(plan, tone)) {
            band[0] = fmin(band[0], plan->frequencies[tone]);
            band[1] = plan->frequencies[tone];
        }
}

twl_status find_resampled_rates(arena *memory, const dsl_plan *plan, const twl_network *pairs,
                                int threads, dsl_rates *rates, twl_error *error) {
    double *frequencies = ARENA_NEW(memory, double, plan->tones);
    size_t *points = ARENA_NEW(memory, size_t, plan->tones), count = 0;
    if (!frequencies || !points)
        return FAIL_MEMORY(error);
    for (size_t tone = 0; tone < plan->tones; tone++)
        if (tone_is_sent(plan, tone)) {
            points[tone] = count;
            frequencies[count++] = plan->frequencies[tone];
        }
    dsl_plan matched = *plan;
    matched.points = points;
    twl_network *on_tones;
    TRY(resample_entries(pairs, count, frequencies, &on_tones, error));
    const twl_status status = find_rates(memory, &matched, on_tones, true, threads, rates, error);
    twl_network_free(on_tones);
    return status;
}
