/* One realisation of one case, or one plain network, in memory. */
#include "study/result/result.h"

twl_status twl_simulate(const twl_scenario *scenario, size_t case_index, size_t realisation,
                        const twl_options *options, twl_result **result, twl_error *error) {
    *result = NULL;
    const twl_options chosen = options_resolved(options);
    monitor watch;
    monitor_start(&watch, chosen.progress, chosen.user);
    study_case one;
    twl_status status = scenario_case(scenario, case_index, &one, error);
    if (status == TWL_OK)
        status = case_prepare(&one, scenario->cables, chosen.engine,
                              &(cable_effort){chosen.threads, &watch}, error);
    if (status == TWL_OK)
        status = result_solve(scenario, case_index, &one, realisation,
                              &(solve_options){chosen.engine, chosen.threads, &watch, 1}, NULL,
                              result, error);
    case_free(&one);
    if (status == TWL_OK)
        monitor_finish(&watch);
    return status;
}

twl_status twl_analyse(const twl_network *network, const twl_options *options, twl_result **result,
                       twl_error *error) {
    const twl_options chosen = options_resolved(options);
    twl_scenario *scenario;
    *result = NULL;
    TRY(scenario_of_network(network, &chosen, true, &scenario, error));
    const twl_status status = twl_simulate(scenario, 0, 0, &chosen, result, error);
    twl_scenario_free(scenario);
    return status;
}
