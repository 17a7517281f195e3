#include "batch/dsl/case_rates.h"

#include "batch/stored_stations.h"
#include "report/dsl/rate_report.h"
#include "study/case_digest.h"

static twl_status write_rates(case_run *current, const char *name, const double *mbps,
                              twl_error *error) {
    if (!(current->of->options.write & WRITE_LOSSES))
        return TWL_OK;
    path_text path;
    TRY(case_run_claim(current, name, &path, error));
    output file;
    output_open(&file, "%s", path.text);
    rates_csv(&file.text, current->one.path.layout.pairs, mbps);
    return output_close(&file, error);
}

twl_status realise_rates(case_run *current, size_t realisation, const loop_solution *solution,
                         arena *memory, dsl_rates *rates, twl_error *error) {
    TRY(case_rates(current->of->scenario, &current->one, solution, realisation == 0,
                   current->threads, memory, rates, error));
    return realisation == 0 && rates->mbps ? write_rates(current, "rates.csv", rates->mbps, error)
                                           : TWL_OK;
}

void store_tone_curves(json_t **trailer, const study_case *one, const dsl_rates *rates) {
    if (!rates->snr)
        return;
    arena memory = {0};
    rate_digest *found = rate_digest_new(&memory, one->dsl, rates->lines, 1);
    json_t *stored = NULL;
    if (found) {
        rate_digest_draw(found, rates);
        stored = json_pack("{s:i}", "line", found->curves.line);
        for (size_t i = 0; i < DSL_RATES; i++)
            json_put(&stored, rate_keys[i],
                     json_pack("[o, o]", json_of_trace(&found->curves.snr[i]),
                               json_of_trace(&found->curves.bits[i])));
    }
    json_put(trailer, "tone_curves", stored);
    arena_free(&memory);
}

void read_tone_curves(digest *found, const json_t *trailer) {
    const json_t *stored = json_object_get(trailer, "tone_curves");
    if (!found->rates || !stored)
        return;
    tone_curves *curves = &found->rates->curves;
    curves->line = (int)json_integer_value(json_object_get(stored, "line"));
    for (size_t i = 0; i < DSL_RATES; i++) {
        const json_t *both = json_object_get(stored, rate_keys[i]);
        read_trace(&curves->snr[i], &found->rates->axis, json_array_get(both, 0));
        read_trace(&curves->bits[i], &found->rates->axis, json_array_get(both, 1));
    }
}

twl_status write_rate_statistics(case_run *current, const digest *found, twl_error *error) {
    static const char *const names[] = {"rates-mean.csv", "rates-median.csv",
                                        "rates-worst-1pct.csv"};
    for (size_t i = 0; found->rates && i < COUNT_OF(names); i++)
        TRY(write_rates(current, names[i], found->rates->mbps[i], error));
    return TWL_OK;
}
