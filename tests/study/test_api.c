#include "../support/support.h"

#include <pthread.h>
#include <string.h>

static const char quad[] = "sweep = { frequencies = (0, 1e6, 1e8); };\n"
                           "loop = ({ cable = \"quad-dual-slope\"; length = 20; });";

static twl_result *simulate(const char *const *settings, const twl_options *options) {
    twl_scenario *scenario;
    twl_result *result;
    assert_ok(twl_scenario_parse(quad, settings, &scenario, &error));
    assert_ok(twl_simulate(scenario, 0, 0, options, &result, &error));
    twl_scenario_free(scenario);
    return result;
}

TEST(losses_follow_from_the_s_parameters) {
    twl_result *result = simulate((const char *[]){"loop.0.length=50 m", NULL}, NULL);
    const cplx *s = (const cplx *)twl_network_s(twl_result_pairs(result)) + 2 * 16;
    double il[3], elfext[3], next[3];
    assert_ok(twl_result_loss(result, TWL_IL, TWL_NEAR, 0, 0, il, &error));
    assert_ok(twl_result_loss(result, TWL_ELFEXT, TWL_NEAR, 1, 0, elfext, &error));
    assert_ok(twl_result_loss(result, TWL_NEXT, TWL_FAR, 1, 0, next, &error));
    assert_near(il[0], 20 * log10(1 + 2 * 0.088 * 50 / 200), 1e-10);
    assert_near(elfext[2], 20 * log10(cabs(s[2 * 4] / s[3 * 4])), 1e-10);
    assert_near(next[2], -20 * log10(cabs(s[3 * 4 + 2])), 1e-10);
    assert_int_equal(twl_network_ports(twl_result_wires(result)), 8);
    assert_int_equal(twl_result_loss(result, TWL_NEXT, TWL_NEAR, 1, 1, next, NULL), TWL_INVALID);
    assert_int_equal(twl_result_loss(result, TWL_IL, TWL_NEAR, 2, 0, il, NULL), TWL_INVALID);
    twl_result_free(result);
}

TEST(skew_is_the_difference_of_two_delays_and_needs_two_pairs) {
    twl_result *result =
        simulate((const char *[]){"loop.0.cable=quad-dual-slope", "loop.0.length=2 m", NULL}, NULL);
    double first[3], second[3], skew[3], il[3], tctl[3], eltctl[3];
    assert_ok(twl_result_loss(result, TWL_DELAY, TWL_FAR, 0, 0, first, &error));
    assert_ok(twl_result_loss(result, TWL_DELAY, TWL_FAR, 1, 0, second, &error));
    assert_ok(twl_result_loss(result, TWL_SKEW, TWL_FAR, 0, 0, skew, &error));
    assert_near(skew[2], fabs(first[2] - second[2]), 1e-10);
    assert_ok(twl_result_loss(result, TWL_IL, TWL_NEAR, 1, 0, il, &error));
    assert_ok(twl_result_loss(result, TWL_TCTL, TWL_NEAR, 1, 0, tctl, &error));
    assert_ok(twl_result_loss(result, TWL_ELTCTL, TWL_NEAR, 1, 0, eltctl, &error));
    assert_near(eltctl[2], tctl[2] - il[2], 1e-10);
    twl_result_free(result);
    result = simulate((const char *[]){"loop.0.cable=awg26", NULL}, NULL);
    assert_int_equal(twl_result_loss(result, TWL_SKEW, TWL_NEAR, 0, 0, skew, NULL), TWL_INVALID);
    assert_int_equal(twl_result_loss(result, TWL_TCTL, TWL_NEAR, 0, 0, tctl, NULL), TWL_INVALID);
    twl_result_free(result);
}

TEST(a_signal_that_fades_below_a_double_is_warned_of) {
    twl_result *result =
        simulate((const char *[]){"loop.0.cable=awg26", "loop.0.length=100km", NULL}, NULL);
    int found = 0;
    for (size_t i = 0; twl_result_warning(result, i); i++)
        found += strstr(twl_result_warning(result, i), "at 100 MHz no signal") != NULL;
    assert_int_equal(found, 1);
    twl_result_free(result);
}

typedef struct {
    pthread_t thread;
    double last;
    int calls, cancel;
    int faults;
} watcher;

static int watch(double fraction, void *user) {
    watcher *seen = user;
    seen->faults +=
        fraction < seen->last || fraction > 1 || !pthread_equal(seen->thread, pthread_self());
    seen->last = fraction;
    seen->calls++;
    return seen->cancel;
}

TEST(progress_rises_to_one_on_the_calling_thread_and_can_cancel) {
    twl_options *options;
    watcher seen = {.thread = pthread_self()};
    assert_ok(twl_options_new(&options, &error));
    twl_options_on_progress(options, watch, &seen);
    twl_result_free(simulate(NULL, options));
    assert_true(seen.last == 1 && seen.faults == 0);

    seen = (watcher){.thread = pthread_self(), .cancel = 1};
    twl_scenario *scenario;
    twl_result *result;
    assert_ok(twl_scenario_parse(quad, (const char *[]){"loop.0.length=1000km", NULL}, &scenario,
                                 &error));
    assert_int_equal(twl_simulate(scenario, 0, 0, options, &result, &error), TWL_CANCELLED);
    assert_null(result);
    assert_int_equal(seen.calls, 1);
    twl_scenario_free(scenario);
    twl_options_free(options);
}

TEST(a_bad_config_gives_its_line_and_no_object) {
    twl_scenario *scenario;
    assert_int_equal(twl_scenario_parse("\nswep = 1;", NULL, &scenario, &error), TWL_INVALID);
    assert_null(scenario);
    assert_string_equal(error.message, "config:2: unknown key \"swep\"; did you mean \"sweep\"?");
    assert_int_equal(twl_scenario_parse("\nswep = 1;", NULL, &scenario, NULL), TWL_INVALID);
}

RUN_TESTS(cmocka_unit_test(losses_follow_from_the_s_parameters),
          cmocka_unit_test(skew_is_the_difference_of_two_delays_and_needs_two_pairs),
          cmocka_unit_test(a_signal_that_fades_below_a_double_is_warned_of),
          cmocka_unit_test(progress_rises_to_one_on_the_calling_thread_and_can_cancel),
          cmocka_unit_test(a_bad_config_gives_its_line_and_no_object))
