/* What the cases and calls of one scenario share. */

#include "../support/support.h"

#include "study/scenario.h"

#include <string.h>

static const cable *prepared_cable(const twl_scenario *scenario, size_t index, bool *shared) {
    study_case one;
    assert_ok(scenario_case(scenario, index, &one, &error));
    const cable *own = one.path.first->cut.cable;
    assert_false(own->prepared);
    assert_ok(case_prepare(&one, scenario->cables, ENGINE_AUTO, &(cable_effort){1, NULL}, &error));
    const cable *used = one.path.first->cut.cable;
    *shared = used != own;
    case_free(&one);
    return used;
}

TEST(a_cable_is_solved_once_for_all_calls_and_cases_that_have_it) {
    twl_scenario *scenario;
    assert_ok(twl_scenario_parse(
        "sweep = { frequencies = (1e7); }; loop = ({ cable = \"ethernet-pair\"; length = 1; });"
        "vary = ({ key = \"loop.0.cable.filling\"; values = (1, 2); },"
        "        { key = \"loop.0.length\"; values = (1, 2); });",
        NULL, &scenario, &error));
    twl_result *first, *again;
    assert_ok(twl_simulate(scenario, 0, 0, NULL, &first, &error));

    bool shared;
    const cable *solved = prepared_cable(scenario, 1, &shared);
    assert_true(shared && solved->prepared);
    assert_ptr_not_equal(prepared_cable(scenario, 2, &shared), solved);
    assert_false(shared);

    assert_ok(twl_simulate(scenario, 0, 0, NULL, &again, &error));
    twl_scenario_free(scenario);
    assert_memory_equal(twl_network_s(twl_result_wires(first)),
                        twl_network_s(twl_result_wires(again)), 16 * sizeof(cplx));
    twl_result_free(first);
    twl_result_free(again);
}

RUN_TESTS(cmocka_unit_test(a_cable_is_solved_once_for_all_calls_and_cases_that_have_it))
