/* What the library leaves alone in its host: forks, the floating-point mode, and OpenBLAS. */
#include "../support/support.h"

#include "base/memory_limit.h"
#include "linalg/blas.h"

#include <float.h>
#include <omp.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

static const char quad[] = "sweep = { start = 1e6; stop = 1e8; points = 64; };"
                           "loop = ({ cable = \"quad-dual-slope\"; length = 2; });";

/* NaN if it fails. It asserts nothing, since a child calls it too. */
static double insertion_loss(const char *threads, twl_progress *progress, void *user) {
    twl_scenario *scenario = NULL;
    twl_options *options = NULL;
    twl_result *result = NULL;
    double il[64] = {NAN};
    if (!twl_options_new(&options, NULL) && !twl_options_set(options, "threads", threads, NULL) &&
        !twl_scenario_parse(quad, NULL, &scenario, NULL)) {
        twl_options_on_progress(options, progress, user);
        if (!twl_simulate(scenario, 0, 0, options, &result, NULL))
            twl_result_loss(result, TWL_IL, TWL_NEAR, 0, 0, il, NULL);
    }
    twl_result_free(result);
    twl_scenario_free(scenario);
    twl_options_free(options);
    return il[0];
}

TEST(parent_and_child_both_simulate_after_a_threaded_run) {
    const double before = insertion_loss("3", NULL, NULL);
    const pid_t child = fork();
    if (child == 0) {
        alarm(60);
        _exit(insertion_loss("3", NULL, NULL) != before);
    }
    int status;
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_int_equal(status, 0);
    assert_true(insertion_loss("3", NULL, NULL) == before);
}

static bool has_subnormals(void) {
    volatile double least = DBL_MIN, half = least / 2;
    return half * 2 == least;
}

typedef struct {
    int midway, flushed;
} calls;

/* It takes its time, so that the library calls again at its next chance. */
static int count_flushed(double fraction, void *user) {
    calls *seen = user;
    seen->midway += fraction > 0 && fraction < 1;
    seen->flushed += !has_subnormals();
    if (seen->midway < 3)
        nanosleep(&(struct timespec){0, 25000000}, NULL);
    return 0;
}

TEST(a_progress_callback_keeps_subnormal_numbers) {
    calls seen = {0, 0};
    assert_true(insertion_loss("1", count_flushed, &seen) == insertion_loss("1", NULL, NULL));
    assert_true(seen.midway > 0);
    assert_int_equal(seen.flushed, 0);
    assert_true(has_subnormals());
}

TEST(a_result_has_the_warnings_that_only_solving_finds) {
    static const double turned[] = {0, 0, -1, 0, -1, 0, 0, 0, 0, 0, -1, 0, -1, 0, 0, 0};
    char folder[] = "/tmp/twistline-test-XXXXXX", path[64], text[256];
    assert_non_null(mkdtemp(folder));
    snprintf(path, sizeof path, "%s/crossed.s2p", folder);
    snprintf(text, sizeof text,
             "sweep = { frequencies = (1e6, 2e6); };"
             "loop = ({ cable = \"awg24\"; length = 1; }, { touchstone = \"%s\"; });",
             path);
    twl_network *crossed;
    twl_scenario *scenario;
    twl_result *result;
    assert_ok(twl_network_new(2, 2, (double[]){1e6, 2e6}, (double[]){100, 100}, TWL_S, turned,
                              &crossed, &error));
    assert_ok(twl_network_write(crossed, path, TWL_S, TWL_RI, 1, &error));
    assert_ok(twl_scenario_parse(text, NULL, &scenario, &error));
    assert_ok(twl_simulate(scenario, 0, 0, NULL, &result, &error));
    twl_scenario_free(scenario);
    int found = 0;
    for (size_t i = 0; twl_result_warning(result, i); i++)
        found += strstr(twl_result_warning(result, i), "crossed.s2p: its phase") != NULL;
    assert_int_equal(found, 1);
    twl_result_free(result);
    twl_network_free(crossed);
    assert_int_equal(remove(path) || remove(folder), 0);
}

static atomic_int inside, most_inside;

static void *stay_inside(void *start) {
    pthread_barrier_wait(start);
    blas_enter();
    const int now = ++inside;
    for (int most = most_inside;
         now > most && !atomic_compare_exchange_weak(&most_inside, &most, now);)
        continue;
    nanosleep(&(struct timespec){0, 50000000}, NULL);
    inside--;
    blas_leave(0);
    return NULL;
}

TEST(no_more_threads_are_inside_openblas_than_it_was_built_for) {
    enum { THREADS = 300 };
    pthread_t threads[THREADS];
    pthread_barrier_t start;
    pthread_barrier_init(&start, NULL, THREADS);
    for (int i = 0; i < THREADS; i++)
        assert_int_equal(pthread_create(&threads[i], NULL, stay_inside, &start), 0);
    for (int i = 0; i < THREADS; i++)
        pthread_join(threads[i], NULL);
    const char *stated = strstr(openblas_get_config(), "MAX_THREADS=");
    const long built_for = stated ? strtol(strchr(stated, '=') + 1, NULL, 10) : 1;
    /* The smallest table has 50 buffers. */
    assert_in_range(most_inside, 1, built_for > 25 ? built_for : 25);
}

TEST(the_hosts_count_of_openmp_threads_stays) {
    omp_set_num_threads(5);
    double z[2];
    assert_ok(twl_matrix_convert(1, (double[]){50}, TWL_S, (double[]){0.5, 0}, TWL_Z, z, &error));
    assert_near(z[0], 150, 1e-12);
    assert_int_equal(omp_get_max_threads(), 5);
}

RUN_TESTS(cmocka_unit_test(parent_and_child_both_simulate_after_a_threaded_run),
          cmocka_unit_test(a_progress_callback_keeps_subnormal_numbers),
          cmocka_unit_test(a_result_has_the_warnings_that_only_solving_finds),
          cmocka_unit_test(no_more_threads_are_inside_openblas_than_it_was_built_for),
          cmocka_unit_test(the_hosts_count_of_openmp_threads_stays))
