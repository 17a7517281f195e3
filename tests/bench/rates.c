/* Times a config's simulation and its DSL rates, by CPU time on one thread. Prints JSON. */
#include "study/options.h"
#include "study/scenario.h"

#include <stdio.h>
#include <time.h>

static double cpu_seconds(void) {
    return (double)clock() / CLOCKS_PER_SEC;
}

static twl_status time_case(const twl_scenario *scenario, study_case *one, loop_solution *solution,
                            twl_error *error) {
    monitor watch;
    monitor_start(&watch, NULL, NULL);
    const twl_options chosen = options_resolved(NULL);
    TRY(scenario_case(scenario, 0, one, error));
    if (!one->dsl)
        return FAIL(error, TWL_INVALID, "the config has no dsl");
    const double start = cpu_seconds();
    TRY(case_prepare(one, scenario->cables, chosen.engine, &(cable_effort){1, &watch}, error));
    TRY(loop_solve(&one->path, realisation_key(one->seed, 0),
                   &(solve_options){chosen.engine, 1, &watch, 1}, NULL, solution, error));
    const double solved = cpu_seconds();
    dsl_rates rates;
    one->dsl->vectoring = DSL_LINEAR;
    TRY(find_rates(&one->memory, one->dsl, solution->pairs, true, 1, &rates, error));
    const double linear = cpu_seconds();
    one->dsl->vectoring = DSL_THP;
    TRY(find_rates(&one->memory, one->dsl, solution->pairs, true, 1, &rates, error));
    printf("{\"binder\": %g, \"linear\": %g, \"thp\": %g}\n", solved - start, linear - solved,
           cpu_seconds() - linear);
    return TWL_OK;
}

int main(int argc, char **argv) {
    if (argc != 2) {
        fputs("usage: rates CONFIG_TEXT\n", stderr);
        return 2;
    }
    twl_scenario *scenario = NULL;
    twl_error error;
    study_case one = {0};
    loop_solution solution = {0};
    twl_status status = twl_scenario_parse(argv[1], NULL, &scenario, &error);
    if (status == TWL_OK)
        status = time_case(scenario, &one, &solution, &error);
    if (status != TWL_OK)
        fprintf(stderr, "%s\n", error.message);
    solution_free(&solution);
    case_free(&one);
    twl_scenario_free(scenario);
    return status != TWL_OK;
}
