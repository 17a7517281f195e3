/* A result's tables, figures and page, and whole batches, in memory. */
#include "../support/support.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char binder[] =
    "sweep = { frequencies = (1e6, 3e6, 1e7, 3e7); }; realisations = 5; limits = \"ansi-1pct\";"
    "loop = ({ cable = \"binder-10\"; length = 20; });"
    "vary = ({ key = \"loop.0.cable.pairs\"; values = (3, 2); });";

/* The scenario is freed first, since a result must not need it. */
static twl_result *whole_case(const char *text, size_t index) {
    twl_scenario *scenario;
    twl_result *result;
    assert_ok(twl_scenario_parse(text, NULL, &scenario, &error));
    assert_ok(twl_simulate_cases(scenario, index, 1, NULL, &result, &error));
    twl_scenario_free(scenario);
    return result;
}

static double value(const twl_result *result, const char *table, const char *column, size_t row) {
    double values[4];
    assert_ok(twl_result_values(result, table, column, values, &error));
    return values[row];
}

static double figure(const twl_result *result, const char *key) {
    double found;
    assert_ok(twl_result_figures(result, (const char *[]){key, NULL}, &found, &error));
    return found;
}

TEST(a_column_is_found_by_its_name_and_by_no_other) {
    twl_result *result = whole_case(binder, 0);
    const cplx *s = (const cplx *)twl_network_s(twl_result_pairs(result));
    for (int victim = 0; victim < 3; victim++)
        for (int disturber = 0; disturber < 3; disturber++) {
            char name[32];
            snprintf(name, sizeof name, victim == disturber ? "il_%d_db" : "fext_%d_%d_db",
                     victim + 1, disturber + 1);
            assert_near(value(result, "losses", name, 0),
                        -20 * log10(cabs(s[(3 + victim) * 6 + disturber])), 1e-10);
            assert_near(value(result, "losses-reverse", name, 0),
                        -20 * log10(cabs(s[victim * 6 + 3 + disturber])), 1e-10);
        }
    size_t count = 0;
    for (const char *name; (name = twl_result_column(result, "mean", count)); count++)
        assert_true(value(result, "mean", name, 3) > 0);
    assert_int_equal(count, 1 + 3 * 5 + 6 * 4 + 1);
    assert_true(value(result, "losses", "frequency_hz", 1) == 3e6);
    double values[4];
    for (const char *const *name =
             (const char *[]){"", "il_0_db", "il_4_db", "il_01_db", "next_1_1_db", "next_0_2_db",
                              "tcl_1_db", "il_1", "il_99999999999999999999_db", "pair", NULL};
         *name; name++)
        assert_int_equal(twl_result_values(result, "losses", *name, values, NULL), TWL_INVALID);
    assert_null(twl_result_column(result, "rates", 0));
    assert_null(twl_result_column(result, "stations", 0));
    assert_int_equal(twl_result_values(result, "rates", "pair", values, NULL), TWL_INVALID);
    twl_result_free(result);
}

TEST(the_statistics_are_those_of_the_single_realisations) {
    twl_scenario *scenario;
    twl_result *all[2];
    assert_ok(twl_scenario_parse(binder, NULL, &scenario, &error));
    assert_ok(twl_simulate_cases(scenario, 0, 2, NULL, all, &error));
    const double median = value(all[1], "median", "next_2_1_db", 2);
    double power = 0, margin = INFINITY;
    int above = 0, below = 0;
    for (size_t r = 0; r < 5; r++) {
        twl_result *one;
        assert_ok(twl_simulate(scenario, 1, r, NULL, &one, &error));
        const double loss = value(one, "losses", "next_2_1_db", 2);
        power += pow(10, -loss / 10) / 5;
        above += loss > median;
        below += loss < median;
        margin = fmin(margin, figure(one, "limits.margins.next.margin"));
        assert_true(figure(one, "limits.margins.next.realisation") == (double)r + 1);
        assert_null(twl_result_column(one, "mean", 0));
        twl_result_free(one);
    }
    assert_near(value(all[1], "mean", "next_2_1_db", 2), -10 * log10(power), 1e-10);
    assert_true(above == 2 && below == 2);
    assert_near(figure(all[1], "limits.margins.next.margin"), margin, 0);
    twl_result_free(all[0]);
    twl_result_free(all[1]);
    assert_int_equal(twl_simulate_cases(scenario, 1, 2, NULL, all, NULL), TWL_INVALID);
    assert_true(!all[0] && !all[1]);
    twl_scenario_free(scenario);
}

TEST(margins_stations_and_rates_follow_from_a_resistor) {
    twl_result *result = whole_case(
        "sweep = { frequencies = (1e6, 2e6); };"
        "loop = ({ station = \"A\"; }, { series = 200; }, { station = \"B\"; });"
        "limits = { lines = ({ quantity = \"il\"; start = 1e6; stop = 2e6; constant = 10; }); };",
        0);
    assert_near(figure(result, "limits.margins.il.margin"), 10 - 20 * log10(2), 1e-10);
    assert_true(figure(result, "limits.margins.il.passed") == 1);
    assert_true(figure(result, "limits.band_hz.1") == 2e6);
    assert_true(isnan(figure(result, "fits")));
    assert_near(value(result, "stations", "z_A_ohm", 0), 75, 1e-9);
    assert_near(value(result, "stations", "loss_B_A_db", 1), 20 * log10(3), 1e-9);
    double found;
    for (const char *const *key = (const char *[]){"", "limits", "title", "limits.band_hz.2",
                                                   "fits.overall", "seed.", NULL};
         *key; key++)
        assert_int_equal(twl_result_figures(result, (const char *[]){*key, NULL}, &found, NULL),
                         TWL_INVALID);
    twl_result_free(result);

    /* With no loss, each of the 2005 tones carries 12 bits in 223 of 288 symbols. */
    result = whole_case("dsl = { profile = \"gfast-106\"; }; loop = ({ series = 0; });", 0);
    assert_near(value(result, "rates", "down_alone_mbps", 0), 2005 * 12 * 0.048 * 223 / 288, 1e-9);
    assert_true(value(result, "rates", "pair", 0) == 1);
    twl_result_free(result);
}

/* Two pairs that lose nothing to speak of, with the far-end coupling √(a·f² + b·f⁴). */
TEST(a_plain_network_gives_its_losses_and_the_fit_that_made_it) {
    enum { POINTS = 200 };
    static cplx s[POINTS][4][4];
    double f[POINTS], losses[POINTS];
    for (int k = 0; k < POINTS; k++) {
        f[k] = 1e6 * pow(10, 2.0 * k / (POINTS - 1));
        for (int i = 0; i < 4; i++) {
            s[k][i][i ^ 2] = 0.5;
            s[k][i][i ^ 3] = 0.5 * I * sqrt(1e-20 * pow(f[k], 2) + 1e-34 * pow(f[k], 4));
        }
    }
    twl_network *network;
    twl_options *options;
    twl_result *result;
    assert_ok(twl_network_new(4, POINTS, f, (double[]){100, 100, 100, 100}, TWL_S, (double *)s,
                              &network, &error));
    assert_ok(twl_options_new(&options, &error));
    assert_ok(twl_options_set(options, "differential", "true", &error));
    assert_ok(twl_analyse(network, options, &result, &error));
    twl_network_free(network);
    twl_options_free(options);
    assert_ok(twl_result_values(result, "losses", "il_2_db", losses, &error));
    assert_near(losses[7], 20 * log10(2), 1e-10);
    assert_near(figure(result, "fits.overall.break_hz"), 1e7, 1e3);
    assert_near(figure(result, "fits.combinations.1.a"), 1e-20, 1e-24);
    twl_result_free(result);
}

TEST(a_page_keeps_its_plots_as_scripts_until_it_is_drawn) {
    twl_result *result = whole_case(
        "title = \"<script type=\\\"text/x-gnuplot\\\">plot x</script>\";"
        "sweep = { start = 1e6; stop = 1e7; }; loop = ({ cable = \"awg26\"; length = 9; });",
        0);
    char *undrawn, *drawn;
    assert_int_equal(twl_result_describe(result, TWL_SVG, &undrawn, NULL), TWL_INVALID);
    assert_ok(twl_result_describe(result, TWL_HTML, &undrawn, &error));
    twl_result_free(result);
    assert_true(strstr(undrawn, "<script") && !strstr(undrawn, "Produced by GNUPLOT"));
    assert_ok(twl_page_draw(undrawn, &drawn, &error));
    assert_true(!strstr(drawn, "<script") && strstr(drawn, "Produced by GNUPLOT"));
    assert_non_null(strstr(drawn, "plot x&#60;/script&#62;"));
    twl_text_free(drawn);

    const char *usual = getenv("PATH");
    char *path = strdup(usual ? usual : "");
    setenv("PATH", "/nowhere", 1);
    assert_ok(twl_page_draw(undrawn, &drawn, &error));
    setenv("PATH", path, 1);
    assert_true(!strstr(drawn, "<script") && strstr(drawn, "needs gnuplot"));
    free(path);
    twl_text_free(drawn);
    twl_text_free(undrawn);
}

TEST(a_job_that_cannot_fit_is_refused_before_it_starts) {
    twl_scenario *scenario;
    twl_result *result;
    assert_ok(twl_scenario_parse("sweep = { start = 1e6; stop = 1e8; }; realisations = 1000000;"
                                 "loop = ({ cable = \"binder-25\"; length = 100; });",
                                 NULL, &scenario, &error));
    assert_int_equal(twl_simulate_cases(scenario, 0, 1, NULL, &result, &error), TWL_NO_MEMORY);
    assert_non_null(strstr(error.message, "run it into a folder"));
    twl_scenario_free(scenario);
}

RUN_TESTS(cmocka_unit_test(a_column_is_found_by_its_name_and_by_no_other),
          cmocka_unit_test(the_statistics_are_those_of_the_single_realisations),
          cmocka_unit_test(margins_stations_and_rates_follow_from_a_resistor),
          cmocka_unit_test(a_plain_network_gives_its_losses_and_the_fit_that_made_it),
          cmocka_unit_test(a_page_keeps_its_plots_as_scripts_until_it_is_drawn),
          cmocka_unit_test(a_job_that_cannot_fit_is_refused_before_it_starts))
