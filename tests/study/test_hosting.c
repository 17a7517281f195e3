/* The library inside another program: its locale, its threads, and its memory running out. */
#include "../support/support.h"

#include <jansson.h>
#include <locale.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* The linker sends the library's allocations here. The one that `countdown` reaches fails. */
static _Atomic long countdown = -1;
// NOLINTBEGIN(bugprone-reserved-identifier)
void *__real_malloc(size_t size), *__real_calloc(size_t count, size_t size),
    *__real_realloc(void *old, size_t size);
char *__real_strdup(const char *text);

void *__wrap_malloc(size_t size) {
    return countdown-- ? __real_malloc(size) : NULL;
}

void *__wrap_calloc(size_t count, size_t size) {
    return countdown-- ? __real_calloc(count, size) : NULL;
}

void *__wrap_realloc(void *old, size_t size) {
    return countdown-- ? __real_realloc(old, size) : NULL;
}

char *__wrap_strdup(const char *text) {
    return countdown-- ? __real_strdup(text) : NULL;
}
// NOLINTEND(bugprone-reserved-identifier)

static char folder[] = "/tmp/twistline-test-XXXXXX";

static const char config[] =
    "title = \"1,5\"; sweep = { start = \"1.5 MHz\"; stop = 2.5e6; points = 200; };"
    "loop = ({ length = 4.5; cable = { model = \"geometry\"; wire = { diameter = 0.0005; "
    "conductivity = \"perfect\"; };"
    "            groups = ({ type = \"pair\"; spacing = \"2.5 mm\"; lay = 0.25; }); ground = { "
    "distance = 0.01; };"
    "            imperfections = { position = \"2.5 um\"; }; }; },"
    "        { tap = ({ length = 0.5; cable = { model = \"matrix\"; file = "
    "\"tests/data/seeds/pair.rlgc\"; }; }); });"
    "limits = \"tia-cat5e\"; realisations = 2; vary = ({ key = \"terminations.common\"; values = "
    "(12.5); });";

static twl_status run_into(const char *name, const char *write) {
    char path[128];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    twl_scenario *scenario = NULL;
    twl_options *options;
    twl_outcome *outcome = NULL;
    twl_error cause;
    twl_status status = twl_options_new(&options, &cause);
    status = status ? status : twl_options_set(options, "write", write, &cause);
    status = status ? status : twl_options_set(options, "threads", "1", &cause);
    status = status ? status : twl_scenario_parse(config, NULL, &scenario, &cause);
    status = status ? status : twl_run(scenario, path, options, &outcome, &cause);
    if (status == TWL_INVALID)
        print_error("%s\n", cause.message);
    if (outcome && twl_outcome_unfinished(outcome))
        status = TWL_IO;
    twl_outcome_free(outcome);
    twl_scenario_free(scenario);
    twl_options_free(options);
    return status;
}

static int shell(const char *format) {
    char command[256];
    snprintf(command, sizeof command, format, folder);
    return system(command);
}

static void set_locale(const char *name, const char *half) {
    /* Only for this call, since glibc's newlocale leaks a copy of LOCPATH. */
    setenv("LOCPATH", "build/locale", 1);
    assert_non_null(setlocale(LC_ALL, name));
    unsetenv("LOCPATH");
    char printed[8];
    snprintf(printed, sizeof printed, "%g", 0.5);
    assert_string_equal(printed, half);
}

TEST(no_decimal_point_of_a_locale_changes_a_byte) {
    assert_int_equal(run_into("plain", "losses,touchstone,mat,report"), TWL_OK);
    set_locale("de_DE.UTF-8", "0,5");
    assert_int_equal(run_into("german", "losses,touchstone,mat,report"), TWL_OK);
    set_locale("ps_AF.UTF-8", "0\u066b5");
    for (int again = 0; again < 2; again++)
        assert_int_equal(run_into("pashto", "losses,touchstone,mat,report"), TWL_OK);
    setlocale(LC_ALL, "C");
    assert_int_equal(shell("cd %s && diff -r plain german && diff -r plain pashto"), 0);
}

TEST(parsing_leaves_the_locale_of_the_thread_alone) {
    set_locale("de_DE.UTF-8", "0,5");
    const locale_t own = duplocale(LC_GLOBAL_LOCALE);
    setlocale(LC_ALL, "C");
    uselocale(own);
    twl_scenario *scenario;
    assert_ok(twl_scenario_parse(config, NULL, &scenario, &error));
    assert_ptr_equal(uselocale(LC_GLOBAL_LOCALE), own);
    freelocale(own);
    twl_scenario_free(scenario);
}

static void *run_in_thread(void *name) {
    return run_into(name, "losses,touchstone,mat,report") == TWL_OK ? name : NULL;
}

TEST(threads_of_the_host_do_not_disturb_each_other) {
    static char names[4][2] = {"a", "b", "c", "d"};
    pthread_t threads[4];
    for (int i = 0; i < 4; i++)
        assert_int_equal(pthread_create(&threads[i], NULL, run_in_thread, names[i]), 0);
    for (int i = 0; i < 4; i++) {
        void *done;
        pthread_join(threads[i], &done);
        assert_non_null(done);
    }
    assert_int_equal(shell("cd %s && for each in a b c d; do diff -r plain $each || exit 1; done"),
                     0);
}

static twl_status run_a_batch(void) {
    return run_into("scarce", "losses,touchstone");
}

static twl_status use_the_toolbox(void) {
    twl_network *read, *joined = NULL, *ended = NULL;
    twl_cable *cable = NULL;
    char *text = NULL;
    double residuals[2];
    twl_status status = twl_network_read("tests/data/seeds/solver.s2p", &read, NULL);
    status =
        status ? status
               : twl_network_cascade(2, (const twl_network *[]){read, read}, TWL_T, &joined, NULL);
    status = status ? status
                    : twl_network_terminate(joined, 1, (int[]){1}, (double[]){75, 0}, &ended, NULL);
    status = status ? status : twl_network_residuals(joined, TWL_PASSIVE, TWL_S, residuals, NULL);
    status = status ? status
                    : twl_cable_load("binder-10", (const char *[]){"pairs=2", NULL}, &cable, NULL);
    status = status ? status : twl_cable_describe(cable, 1e6, 0, TWL_JSON, &text, NULL);
    twl_text_free(text);
    twl_cable_free(cable);
    twl_network_free(read);
    twl_network_free(joined);
    twl_network_free(ended);
    return status;
}

static twl_status stay_in_memory(void) {
    static const char text[] =
        "sweep = { frequencies = (1e6, 2e6); }; realisations = 2; limits = \"tia-cat5e\";"
        "loop = ({ station = \"A\"; }, { touchstone = \"pad\"; }, { station = \"B\"; });"
        "measurement = { touchstone = \"pad\"; }; vary = ({ key = \"seed\"; values = (1); });";
    static const double s[] = {0, 0, 0.5, 0, 0.5, 0, 0, 0, 0, 0, 0.5, 0, 0.5, 0, 0, 0};
    twl_network *pad;
    twl_options *options = NULL;
    twl_scenario *scenario = NULL;
    twl_result *results[2] = {NULL};
    char *texts[3] = {NULL};
    double value;
    twl_status status =
        twl_network_new(2, 2, (double[]){1e6, 2e6}, (double[]){50, 50}, TWL_S, s, &pad, NULL);
    status = status ? status : twl_options_new(&options, NULL);
    status = status ? status : twl_options_give_network(options, "pad", pad, NULL);
    status = status ? status : twl_scenario_new(NULL, text, NULL, options, &scenario, NULL);
    status = status ? status : twl_scenario_value(scenario, 0, "seed", texts, &value, NULL);
    status = status ? status : twl_simulate_cases(scenario, 0, 1, NULL, results, NULL);
    status = status ? status : twl_result_describe(results[0], TWL_HTML, texts + 1, NULL);
    status = status ? status : twl_analyse(pad, NULL, results + 1, NULL);
    status = status ? status : twl_result_describe(results[1], TWL_TEXT, texts + 2, NULL);
    status = status ? status
                    : twl_result_figures(results[1], (const char *[]){"pairs", NULL}, &value, NULL);
    for (int i = 0; i < 3; i++)
        twl_text_free(texts[i]);
    twl_result_free(results[0]);
    twl_result_free(results[1]);
    twl_scenario_free(scenario);
    twl_options_free(options);
    twl_network_free(pad);
    return status;
}

/* Under the sanitizers this also finds what a failure leaks. */
static void fail_allocations(twl_status (*work)(void), long stride) {
    long failures = 0;
    for (long at = 0;; at += 1 + (long)(draw_bits() % (uint64_t)stride)) {
        countdown = at;
        const twl_status status = work();
        const bool reached = countdown < 0;
        countdown = -1;
        if (!reached) {
            assert_int_equal(status, TWL_OK);
            break;
        }
        failures += status != TWL_OK;
        if (status == TWL_OK && work == run_a_batch)
            assert_int_equal(shell("cd %s && diff -r -x .twistline -x plots -x '*.html' -x '*.mat' "
                                   "plain scarce && rm -r scarce"),
                             0);
        else if (status != TWL_OK && status != TWL_NO_MEMORY && status != TWL_IO)
            fail_msg("allocation %ld gives status %d", at, status);
    }
    assert_true(failures > 100);
}

TEST(a_failed_allocation_is_an_error_and_never_a_wrong_result) {
    json_set_alloc_funcs(__wrap_malloc, free);
    fail_allocations(use_the_toolbox, 1);
    const bool every = getenv("TWISTLINE_EVERY_ALLOCATION");
    fail_allocations(stay_in_memory, every ? 1 : 4);
    fail_allocations(run_a_batch, every ? 1 : 30);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_decimal_point_of_a_locale_changes_a_byte),
        cmocka_unit_test(parsing_leaves_the_locale_of_the_thread_alone),
        cmocka_unit_test(threads_of_the_host_do_not_disturb_each_other),
        cmocka_unit_test(a_failed_allocation_is_an_error_and_never_a_wrong_result)};
    if (!mkdtemp(folder))
        return 1;
    const int failed = cmocka_run_group_tests(tests, NULL, NULL);
    return shell("rm -r %s") || failed;
}
