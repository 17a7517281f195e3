/* Step responses through the public API, in memory. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <twistline/twistline.h>

#include <cmocka.h>

static void check_last(const twl_outcome *outcome, size_t column, const char *name, double value) {
    size_t rows = 0;
    const double *values = NULL;
    assert_string_equal(twl_outcome_column(outcome, column, &rows, &values), name);
    assert_true(rows > 0 && fabs(values[rows - 1] / value - 1) < 1e-4);
}

static void a_series_resistor_divides_the_step_in_a_config_and_in_its_network(void **state) {
    (void)state;
    twl_scenario *scenario;
    twl_result *result;
    twl_options *options;
    twl_outcome *outcomes[2];
    assert_int_equal(twl_scenario_parse("sweep = { start = 0; stop = 1e9; points = 201; };"
                                        "loop = ( { series = 50; } );",
                                        NULL, &scenario, NULL),
                     TWL_OK);
    assert_int_equal(twl_options_new(&options, NULL), TWL_OK);
    assert_int_equal(twl_options_set(options, "rise", "2 ns", NULL), TWL_OK);
    assert_int_equal(twl_simulate(scenario, 0, 0, NULL, &result, NULL), TWL_OK);
    assert_int_equal(twl_tdr(scenario, NULL, options, &outcomes[0], NULL), TWL_OK);
    assert_int_equal(twl_tdr_network(twl_result_pairs(result), NULL, options, &outcomes[1], NULL),
                     TWL_OK);
    for (int i = 0; i < 2; i++) {
        size_t rows;
        const double *values;
        check_last(outcomes[i], 2, "z_1_ohm", 150);
        check_last(outcomes[i], 3, "step_1", 200.0 / 250);
        assert_null(twl_outcome_column(outcomes[i], 4, &rows, &values));
        twl_outcome_free(outcomes[i]);
    }
    twl_options_free(options);
    twl_result_free(result);
    twl_scenario_free(scenario);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_series_resistor_divides_the_step_in_a_config_and_in_its_network)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
