/* A config of one case with its measurement and DSL profile, and tune as far as its first trial. */
#include "fuzz.h"
#include "numbers.h"

#include "study/tune/tune.h"

enum { MOST_TUNED_POINTS = 5000 }; /* the search for a start reads the sweep 200 times */

static void check_dsl(const dsl_plan *plan, const loop *path) {
    for (size_t k = 0; plan && k < plan->tones; k++) {
        require(plan->points[k] < path->points);
        for (dsl_direction way = DSL_DOWN; way < DSL_DIRECTIONS; way++)
            require(isfinite(plan->density[way][k]) && plan->density[way][k] >= 0);
    }
}

static void check_measurement(const measurement *of, const loop *path) {
    if (!of)
        return;
    require(of->points > 0 && of->first + of->points <= path->points);
    for (int i = 0; i < of->file->ports; i++)
        require(of->order[i] >= 0 && of->order[i] < of->file->ports);
}

static void check_scenario(const twl_scenario *scenario) {
    study_case one;
    require(scenario_case(scenario, 0, &one, NULL) == TWL_OK);
    check_dsl(one.dsl, &one.path);
    check_measurement(one.measurement, &one.path);
    const bool quick = one.path.points <= MOST_TUNED_POINTS;
    case_free(&one);
    if (!quick)
        return;
    tuning work;
    twl_error error = {""};
    if (tuning_open(&work, scenario, &(twl_options){.threads = 1}, &error) != TWL_OK)
        require(strchr(error.message, ':'));
    else
        for (size_t i = 0; i < work.plan.key_count; i++)
            require(work.start.at[i] >= 0 && work.start.at[i] <= 1);
    tuning_close(&work);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    buffer text = {0};
    twl_scenario *scenario = NULL;
    twl_error error = {""};
    /* Loading reads every case, and vary can ask for millions. The config target covers it. */
    if (decode_config(data, size, &text) && !strstr(text.data, "vary")) {
        if (twl_scenario_parse(text.data, NULL, &scenario, &error) == TWL_OK)
            check_scenario(scenario);
        else
            require(strchr(error.message, ':'));
    }
    twl_scenario_free(scenario);
    buffer_free(&text);
    return 0;
}
