/* DSL profiles and bit loading, against published ceilings and the identities of the formulas. */
#include "../support/support.h"

#include "analysis/dsl/spectrum.h"
#include "config/read_dsl.h"

static dsl_plan plan_of(arena *memory, const char *profile) {
    source_cache cache = {0};
    reader in = {TWL_OK, &error, NULL};
    const dsl_plan *plan = read_dsl_named(&in, &cache, memory, profile);
    assert_ok(in.status);
    sources_free(&cache);
    return *plan;
}

/* The same H on every tone. */
static dsl_rates rates_of(arena *memory, const dsl_plan *plan, int n, const cplx *H, int threads) {
    twl_network *pairs;
    assert_ok(network_new(2 * n, plan->tones, plan->frequencies, 100, &pairs, &error));
    for (size_t k = 0; k < plan->tones; k++)
        for (int i = 0; i < n * n; i++)
            network_matrix(pairs, k)[(n + i / n) * 2 * n + i % n] = H[i];
    dsl_rates rates;
    assert_ok(find_rates(memory, plan, pairs, true, threads, &rates, &error));
    twl_network_free(pairs);
    return rates;
}

static double both_ways(const dsl_rates *rates, dsl_condition condition) {
    return rates->mbps[rate_index(0, DSL_DOWN, condition)] +
           rates->mbps[rate_index(0, DSL_UP, condition)];
}

TEST(a_perfect_line_reaches_the_ceiling_of_its_profile) {
    /* VDSL2 has tones 28 to 63 up, and every later one in one direction or the other. */
    const struct {
        const char *name;
        double mbps;
    } ceilings[] = {{"gfast-106", 1154.88 * (223 + 55) / 288},
                    {"gfast-212", 2334.528 * (223 + 55) / 288},
                    {"vdsl2-17a", (4095 - 27) * 15 * 0.004 * 256 / 257},
                    {"vdsl2-35b", (8191 - 27) * 15 * 0.004 * 256 / 257}};
    arena memory = {0};
    for (size_t i = 0; i < COUNT_OF(ceilings); i++) {
        const dsl_plan plan = plan_of(&memory, ceilings[i].name);
        const dsl_rates rates = rates_of(&memory, &plan, 1, (cplx[]){1}, 1);
        for (dsl_condition condition = DSL_ALONE; condition < DSL_CONDITIONS; condition++)
            assert_near(both_ways(&rates, condition), ceilings[i].mbps, 1e-9);
    }
    arena_free(&memory);
}

TEST(the_mask_is_capped_at_the_level_that_meets_the_total_power) {
    arena memory = {0};
    const dsl_plan fast = plan_of(&memory, "gfast-106"), vdsl = plan_of(&memory, "vdsl2-17a");
    for (size_t k = 0; k < fast.tones; k++)
        assert_near(10 * log10(fast.density[DSL_UP][k]), -76.16, 0.005);
    assert_near(10 * log10(density_sum(vdsl.density[DSL_DOWN], vdsl.tones) * 4312.5), 14.5, 1e-9);
    assert_near(10 * log10(vdsl.density[DSL_DOWN][4000]), -56.5 - 3.5, 1e-9);
    assert_near(10 * log10(density_sum(vdsl.density[DSL_UP], vdsl.tones) * 4312.5), 14.5, 1e-9);
    assert_near(10 * log10(vdsl.density[DSL_UP][2500]), -55.5 - 3.5, 1e-9);
    for (size_t k = 0; k < vdsl.tones; k++)
        assert_true(vdsl.density[DSL_DOWN][k] == 0 || vdsl.density[DSL_UP][k] == 0);
    arena_free(&memory);
}

TEST(a_diagonal_channel_makes_all_conditions_equal_however_unlike_its_lines) {
    const cplx H[9] = {0.01 * I, 0, 0, 0, 1e-40, 0, 0, 0, 0.003 - 0.002 * I};
    arena memory = {0};
    dsl_plan plan = plan_of(&memory, "gfast-106");
    for (plan.vectoring = DSL_LINEAR; plan.vectoring <= DSL_THP; plan.vectoring++) {
        const dsl_rates rates = rates_of(&memory, &plan, 3, H, 1);
        assert_true(rates.mbps[0] > 0);
        for (int at = 0; at < 3 * DSL_RATES; at++) {
            const int alone = at - at % DSL_CONDITIONS;
            assert_near(rates.snr[at] / rates.snr[alone], 1, 1e-12);
            assert_true(rates.mbps[at] == rates.mbps[alone]);
        }
    }
    arena_free(&memory);
}

TEST(the_gains_of_thp_multiply_to_the_determinant) {
    cplx H[9], determinant = 0;
    for (int i = 0; i < 9; i++)
        H[i] = draw_complex();
    for (int i = 0; i < 3; i++)
        determinant += H[i] * (H[3 + (i + 1) % 3] * H[6 + (i + 2) % 3] -
                               H[3 + (i + 2) % 3] * H[6 + (i + 1) % 3]);
    arena memory = {0};
    dsl_plan plan = plan_of(&memory, "gfast-106");
    plan.vectoring = DSL_THP;
    const dsl_rates rates = rates_of(&memory, &plan, 3, H, 1);
    for (dsl_direction way = DSL_DOWN; way < DSL_DIRECTIONS; way++) {
        double product = 1;
        for (int line = 0; line < 3; line++)
            product *=
                rates.snr[rate_index(line, way, DSL_VECTORED)] * plan.noise / plan.density[way][0];
        assert_near(product / power_of(determinant), 1, 1e-12);
    }
    arena_free(&memory);
}

TEST(a_singular_channel_gives_no_vectored_bits_and_no_nan) {
    const cplx singular[][4] = {
        {0, 0, 0, 0}, {0.5, 0.5, 0.5, 0.5}, {0.1, 0.3, 0.07, 0.21}, {0.5, 0.1, 0, 0}};
    arena memory = {0};
    dsl_plan plan = plan_of(&memory, "gfast-106");
    for (size_t i = 0; i < 2 * COUNT_OF(singular); i++) {
        plan.vectoring = i % 2 ? DSL_THP : DSL_LINEAR;
        const dsl_rates rates = rates_of(&memory, &plan, 2, singular[i / 2], 1);
        for (int at = 0; at < 2 * DSL_RATES; at++) {
            assert_true(isfinite(rates.snr[at]) && isfinite(rates.mbps[at]));
            assert_true(at % DSL_CONDITIONS != DSL_VECTORED || rates.mbps[at] == 0);
        }
    }
    arena_free(&memory);
}

TEST(threads_change_no_byte) {
    cplx H[25];
    for (int i = 0; i < 25; i++)
        H[i] = draw_complex() * (i % 6 ? 0.002 : 0.01);
    arena memory = {0};
    const dsl_plan plan = plan_of(&memory, "gfast-212");
    const dsl_rates one = rates_of(&memory, &plan, 5, H, 1),
                    three = rates_of(&memory, &plan, 5, H, 3);
    assert_true(both_ways(&one, DSL_VECTORED) > both_ways(&one, DSL_CROSSTALK));
    assert_memory_equal(one.mbps, three.mbps, sizeof(double) * 5 * DSL_RATES);
    assert_memory_equal(one.snr, three.snr, sizeof(double) * 5 * DSL_RATES * plan.tones);
    arena_free(&memory);
}

RUN_TESTS(cmocka_unit_test(a_perfect_line_reaches_the_ceiling_of_its_profile),
          cmocka_unit_test(the_mask_is_capped_at_the_level_that_meets_the_total_power),
          cmocka_unit_test(a_diagonal_channel_makes_all_conditions_equal_however_unlike_its_lines),
          cmocka_unit_test(the_gains_of_thp_multiply_to_the_determinant),
          cmocka_unit_test(a_singular_channel_gives_no_vectored_bits_and_no_nan),
          cmocka_unit_test(threads_change_no_byte))
