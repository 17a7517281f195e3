#include "study/case_digest.h"

#include "analysis/comparison.h"
#include "analysis/dsl/resampled_rates.h"

twl_status case_digest_start(study_case *one, digest *found, bool plots, twl_error *error) {
    TRY(digest_start(found, &one->path, one->realisations, one->band, plots, error));
    if (one->dsl && !(found->rates = rate_digest_new(&found->memory, one->dsl,
                                                     one->path.layout.pairs, one->realisations)))
        return FAIL_MEMORY(error);
    return one->measurement ? comparison_start(found, one->measurement, &one->notes, error)
                            : TWL_OK;
}

twl_status case_rates(const twl_scenario *scenario, const study_case *one,
                      const loop_solution *solution, bool keep_tones, int threads, arena *memory,
                      dsl_rates *rates, twl_error *error) {
    *rates = (dsl_rates){0};
    if (!one->dsl)
        return TWL_OK;
    return scenario->measured
               ? find_resampled_rates(memory, one->dsl, solution->pairs, threads, rates, error)
               : find_rates(memory, one->dsl, solution->pairs, keep_tones, threads, rates, error);
}

void digest_only_realisation(digest *found, const loop_solution *solution, const dsl_rates *rates) {
    if (has_station_pairs(found->path))
        digest_stations(&found->stations, found->path, solution);
    if (!found->rates)
        return;
    for (size_t i = 0; i < (size_t)rates->lines * DSL_RATES; i++)
        rate_digest_add(found->rates, i, &(double){rates->mbps[i]});
    rate_digest_draw(found->rates, rates);
}
