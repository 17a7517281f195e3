/* Configs, cables and networks that a program hands over in memory. */
#include "../support/support.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A matched attenuator from 0 to 100 MHz. */
static twl_network *attenuator(double gain) {
    const cplx s[] = {0, gain, gain, 0, 0, gain, gain, 0};
    twl_network *network;
    assert_ok(twl_network_new(2, 2, (double[]){0, 1e8}, (double[]){100, 100}, TWL_S,
                              (const double *)s, &network, &error));
    return network;
}

static twl_scenario *with_pads(const char *text) {
    twl_network *half = attenuator(0.5), *tenth = attenuator(0.1);
    twl_options *options;
    twl_scenario *scenario;
    assert_ok(twl_options_new(&options, &error));
    assert_ok(twl_options_give_network(options, "Makefile", half, &error));
    assert_ok(twl_options_give_network(options, "tenth", tenth, &error));
    assert_int_equal(twl_options_give_network(options, "tenth", half, NULL), TWL_INVALID);
    assert_ok(twl_scenario_new(NULL, text, NULL, options, &scenario, &error));
    twl_network_free(half);
    twl_network_free(tenth);
    twl_options_free(options);
    return scenario;
}

static double loss_of(twl_scenario *scenario) {
    twl_result *result;
    double loss;
    assert_ok(twl_simulate(scenario, 0, 0, NULL, &result, &error));
    assert_ok(twl_result_loss(result, TWL_IL, TWL_NEAR, 0, 0, &loss, &error));
    twl_result_free(result);
    twl_scenario_free(scenario);
    return loss;
}

TEST(given_networks_are_blocks_of_a_loop_and_hide_files) {
    assert_near(loss_of(with_pads("sweep = { frequencies = (1e6); }; loop = ({ touchstone = "
                                  "\"Makefile\"; }, { touchstone = \"tenth\"; });")),
                -20 * log10(0.5 * 0.1), 1e-10);
}

TEST(a_tuned_config_runs_without_the_networks_that_were_given) {
    twl_scenario *scenario = with_pads(
        "sweep = { frequencies = (1e6); }; loop = ({ touchstone = \"tenth\"; }, { series = 10; });"
        "tune = { adjust = ({ key = \"loop.1.series\"; min = 1; max = 500; });"
        "  targets = ({ quantity = \"il\"; frequency = 1e6; value = 26; tolerance = 1e-5; }); };");
    char folder[] = "/tmp/twistline-test-XXXXXX", words[64];
    assert_non_null(mkdtemp(folder));
    twl_outcome *outcome;
    assert_ok(twl_tune(scenario, folder, NULL, &outcome, &error));
    twl_outcome_free(outcome);
    twl_scenario_free(scenario);
    snprintf(words, sizeof words, "%s/tuned.cfg", folder);
    assert_ok(twl_scenario_load(words, NULL, &scenario, &error));
    assert_near(loss_of(scenario), 26, 1e-5);
    snprintf(words, sizeof words, "rm -r %s", folder);
    assert_int_equal(system(words), 0);
}

TEST(a_message_names_the_line_of_a_named_text_and_else_the_key) {
    static const char text[] = "sweep = { frequencies = (1e6); };\n"
                               "loop = ({ series = 1; }, { cable = \"awg26\"; length = -1; });";
    twl_scenario *scenario;
    assert_int_equal(twl_scenario_new("a.cfg", text, NULL, NULL, &scenario, &error), TWL_INVALID);
    assert_string_equal(error.message, "a.cfg:2: length is -1; it must be zero or more");
    assert_int_equal(twl_scenario_new(NULL, text, NULL, NULL, &scenario, &error), TWL_INVALID);
    assert_string_equal(error.message, "loop.1.length: length is -1; it must be zero or more");
    assert_int_equal(twl_scenario_new(NULL, NULL, NULL, NULL, &scenario, NULL), TWL_INVALID);
    assert_null(scenario);
}

TEST(a_text_has_the_size_limit_of_a_file) {
    const size_t size = (32 << 20) + 1;
    char *text = calloc(size + 1, 1);
    assert_non_null(text);
    memset(text, ' ', size);
    twl_cable *cable;
    assert_int_equal(twl_cable_new(NULL, text, NULL, NULL, &cable, &error), TWL_INVALID);
    assert_non_null(strstr(error.message, "limit of 32 MiB"));
    free(text);
}

static void assert_value(const twl_scenario *scenario, size_t case_index, size_t key,
                         const char *label, double value) {
    char *text;
    double number;
    assert_ok(twl_scenario_value(scenario, case_index, twl_scenario_varied(scenario, key), &text,
                                 &number, &error));
    assert_string_equal(text, label);
    if (isnan(value))
        assert_true(isnan(number));
    else
        assert_near(number, value, 1e-14 * value);
    twl_text_free(text);
}

TEST(each_case_gives_its_varied_values) {
    twl_scenario *scenario = with_pads(
        "sweep = { frequencies = (1e6); };"
        "loop = ({ cable = \"awg24\"; length = 1; }, { shunt = 1; }, { series = 1; });"
        "vary = ({ key = \"loop.0.cable\"; values = (\"awg24\", \"awg26\"); },"
        "  { key = \"loop.0.length\"; values = (5, \"100 ft\"); },"
        "  { key = \"loop.1.shunt\"; values = (\"3 pF\", \"1 ohm + 3 pF\"); },"
        "  { key = \"loop.2.series\"; start = \"1 kohm\"; stop = \"3 kohm\"; points = 3; });");
    assert_string_equal(twl_scenario_varied(scenario, 1), "loop.0.length");
    assert_null(twl_scenario_varied(scenario, 4));
    assert_value(scenario, 12, 0, "awg26", NAN);
    assert_value(scenario, 0, 1, "5", 5);
    assert_value(scenario, 6, 1, "100 ft", 30.48);
    assert_value(scenario, 0, 2, "3 pF", 3e-12);
    assert_value(scenario, 3, 2, "1 ohm + 3 pF", NAN);
    assert_value(scenario, 1, 3, "2000", 2000);
    char *text;
    double number;
    assert_int_equal(twl_scenario_value(scenario, 24, "loop.0.cable", &text, &number, NULL),
                     TWL_INVALID);
    assert_int_equal(twl_scenario_value(scenario, 0, "seed", &text, &number, NULL), TWL_INVALID);
    twl_scenario_free(scenario);
}

TEST(a_cable_from_text_has_its_matrices_and_its_pairing) {
    static const char text[] = "model = \"matrix\"; pairs = ((3, 1));\n"
                               "L = ((3e-7, 0, 1e-7), (0, 4e-7, 0), (1e-7, 0, 3e-7));\n"
                               "C = ((8e-11, 0, -2e-11), (0, 5e-11, 0), (-2e-11, 0, 8e-11));";
    twl_cable *cable;
    double r[9], l[9], g[9], c[9];
    int wires[2];
    assert_ok(
        twl_cable_new(NULL, text, (const char *[]){"L.1.1=5e-7", NULL}, NULL, &cable, &error));
    assert_ok(twl_cable_rlcg(cable, 1e6, 0, r, l, g, c, &error));
    assert_near(l[4], 5e-7, 1e-20);
    assert_near(c[2], -2e-11, 1e-24);
    assert_int_equal(twl_cable_pairs(cable, wires), 1);
    assert_true(wires[0] == 2 && wires[1] == 0);
    twl_cable_free(cable);

    assert_ok(twl_cable_new("awg26", NULL, NULL, NULL, &cable, &error));
    assert_true(twl_cable_pairs(cable, wires) == 1 && wires[0] == -1 && wires[1] == -1);
    twl_cable_free(cable);
    assert_int_equal(twl_cable_new("c.cfg", "\nmodel = 7;", NULL, NULL, &cable, &error),
                     TWL_INVALID);
    assert_non_null(strstr(error.message, "c.cfg:2: "));
}

static int cancel(double fraction, void *user) {
    (void)fraction;
    (void)user;
    return 1;
}

TEST(loading_can_be_cancelled) {
    twl_options *options;
    twl_scenario *scenario;
    twl_cable *cable;
    assert_ok(twl_options_new(&options, &error));
    twl_options_on_progress(options, cancel, NULL);
    assert_int_equal(twl_scenario_new("configs/reach.cfg", NULL, NULL, options, &scenario, NULL),
                     TWL_CANCELLED);
    assert_int_equal(twl_cable_new("cat5e-utp", NULL, NULL, options, &cable, NULL), TWL_CANCELLED);
    twl_options_free(options);
}

TEST(a_label_changes_the_name_and_the_traits_and_no_number) {
    twl_network *plain = attenuator(0.5), *labelled, *joined;
    assert_int_equal(twl_network_traits(plain), 0);
    assert_int_equal(twl_network_label(plain, NULL, 3, &labelled, NULL), TWL_INVALID);
    assert_int_equal(twl_network_label(plain, NULL, 8, &labelled, NULL), TWL_INVALID);
    assert_ok(
        twl_network_label(plain, "pad", TWL_PORTS_ARE_PAIRS | TWL_ONE_PATH, &labelled, &error));
    assert_int_equal(twl_network_traits(labelled), TWL_PORTS_ARE_PAIRS | TWL_ONE_PATH);
    assert_memory_equal(twl_network_s(labelled), twl_network_s(plain), 8 * sizeof(cplx));
    assert_int_equal(
        twl_network_cascade(2, (const twl_network *[]){plain, labelled}, TWL_S, &joined, &error),
        TWL_INVALID);
    assert_non_null(strstr(error.message, "pad: the reverse direction was not measured"));
    twl_network_free(plain);
    twl_network_free(labelled);
}

RUN_TESTS(cmocka_unit_test(given_networks_are_blocks_of_a_loop_and_hide_files),
          cmocka_unit_test(a_tuned_config_runs_without_the_networks_that_were_given),
          cmocka_unit_test(a_message_names_the_line_of_a_named_text_and_else_the_key),
          cmocka_unit_test(a_text_has_the_size_limit_of_a_file),
          cmocka_unit_test(each_case_gives_its_varied_values),
          cmocka_unit_test(a_cable_from_text_has_its_matrices_and_its_pairing),
          cmocka_unit_test(loading_can_be_cancelled),
          cmocka_unit_test(a_label_changes_the_name_and_the_traits_and_no_number))
