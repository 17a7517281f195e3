#include "../support/support.h"

#include "network/cascade.h"

enum { LARGEST = 27 };

static cplx left[LARGEST * LARGEST], right[LARGEST * LARGEST], expected[LARGEST * LARGEST];

static void on_every_kernel(void (*check)(algebra *, arena *)) {
    static const int sizes[] = {1, 2, 3, 4, 5, 6, 7, 8, 9, 13, 16, LARGEST};
    for (int k = -1; k < 0 || kernel_available(k); k++)
        for (size_t i = 0; i < COUNT_OF(sizes); i++) {
            arena memory = {0};
            algebra with =
                algebra_make(&memory, k < 0 ? &kernel_lapack : kernel_available(k), sizes[i]);
            check(&with, &memory);
            arena_free(&memory);
        }
}

static double *random_packs(const algebra *with, arena *memory, size_t count, double scale) {
    double *packs = algebra_packs(memory, with, count);
    for (size_t i = 0; i < count * with->size; i++)
        packs[i] = draw_uniform(-scale, scale);
    return packs;
}

static void take(const algebra *with, const double *pack, int lane, cplx *out) {
    const int n = with->n;
    for (int i = 0; i < n * n; i++)
        out[i] = lane_get(pack, with->kernel->lanes, (size_t)i, lane);
}

static void check_products(algebra *with, arena *memory) {
    double *a = random_packs(with, memory, 1, 1), *b = random_packs(with, memory, 1, 1);
    double *d = random_packs(with, memory, 1, 1), *c = algebra_packs(memory, with, 1);
    const int lanes = with->kernel->lanes;
    for (int variant = 0; variant < 8; variant++) {
        const product_form form = variant & 4 ? SYMMETRIC : GENERAL;
        const double alpha = variant & 1 ? 1 : -0.5;
        if (variant == 4) {
            with->kernel->transpose(with->n, b, a);
            with->kernel->transpose(with->n, c, d);
            pack_combine(with, d, 0, 1, d, 1, c);
        }
        pack_update(with, c, variant & 2 ? d : NULL, alpha, a, b, form);
        for (int lane = 0; lane < lanes; lane++) {
            take(with, a, lane, left);
            take(with, b, lane, right);
            plain_product(with->n, expected, left, right);
            for (size_t i = 0; i < (size_t)with->n * (size_t)with->n; i++)
                assert_near(lane_get(c, lanes, i, lane),
                            (variant & 2 ? lane_get(d, lanes, i, lane) : 0) + alpha * expected[i],
                            1e-13);
        }
    }
}

TEST(products_match_the_definition) {
    on_every_kernel(check_products);
}

static void check_real_products(algebra *with, arena *memory) {
    const size_t n = (size_t)with->n, lanes = (size_t)with->kernel->lanes;
    const double *a = random_packs(with, memory, 1, 1), *b = random_packs(with, memory, 1, 1);
    double *c = algebra_packs(memory, with, 1);
    with->kernel->add_real_product(with->n, c, NULL, a);
    with->kernel->add_real_product(with->n, c, a, b);
    for (size_t i = 0; i < n * n * lanes; i++) {
        const size_t row = i / lanes / n, column = i / lanes % n, lane = i % lanes;
        double sum = a[i];
        for (size_t k = 0; k < n; k++)
            sum += a[(row * n + k) * lanes + lane] * b[(k * n + column) * lanes + lane];
        assert_near(c[i], sum, 1e-13);
    }
}

TEST(real_products_match_the_definition) {
    on_every_kernel(check_real_products);
}

static void assert_inverse(algebra *with, const double *a, double tolerance) {
    assert_int_equal(pack_invert(with, with->scratch[0], 0, a), 0);
    for (int lane = 0; lane < with->kernel->lanes; lane++) {
        take(with, a, lane, left);
        take(with, with->scratch[0], lane, right);
        plain_product(with->n, expected, left, right);
        for (int i = 0; i < with->n * with->n; i++)
            assert_near(expected[i], i % (with->n + 1) == 0, tolerance);
    }
}

static void check_inverses(algebra *with, arena *memory) {
    double *a = random_packs(with, memory, 1, 0.4 / with->n);
    pack_scale(with, a, 1, 1, a);
    assert_inverse(with, a, 1e-14);
    assert_int_equal(with->redone, 0);
    assert_inverse(with, random_packs(with, memory, 1, 1), 1e-10);
}

TEST(inverses_give_the_identity) {
    on_every_kernel(check_inverses);
}

static void check_pivots(algebra *with, arena *memory) {
    const int lanes = with->kernel->lanes, n = with->n;
    if (n <= 2)
        return;
    double *a = algebra_packs(memory, with, 1);
    const double pivots[] = {0, 1e-11};
    for (size_t i = 0; i < COUNT_OF(pivots); i++) {
        pack_diagonal(with, a, 1);
        lane_set(a, lanes, 0, lanes - 1, pivots[i]);
        lane_set(a, lanes, 2, lanes - 1, CMPLX(0.3, 0.7));
        lane_set(a, lanes, 2 * (size_t)n, lanes - 1, CMPLX(0.9, -0.1));
        assert_inverse(with, a, 1e-15);
        assert_int_equal(with->redone, lanes > 1 ? i + 1 : 0);
    }
    pack_diagonal(with, a, 1);
    lane_set(a, lanes, 0, lanes - 1, 0);
    assert_int_equal(pack_invert(with, with->scratch[0], 0, a), 1U << (lanes - 1));
}

TEST(only_the_lane_with_a_bad_pivot_is_redone) {
    on_every_kernel(check_pivots);
}

static decomposed random_reciprocal(const algebra *with, arena *memory) {
    const decomposed s = decomposed_at(with, random_packs(with, memory, 4, 0.3 / with->n), 0);
    for (int i = 0; i < 4; i += 3) {
        with->kernel->transpose(with->n, s.io, s.quadrant[i]);
        pack_combine(with, s.quadrant[i], 0, 1, s.quadrant[i], 1, s.io);
    }
    with->kernel->transpose(with->n, s.io, s.oi);
    return s;
}

static void check_reciprocal_form(algebra *with, arena *memory) {
    const decomposed one = random_reciprocal(with, memory), two = random_reciprocal(with, memory);
    const decomposed general = decomposed_make(memory, with);
    cascade_s(with, &general, &one, &two);
    cascade_s_reciprocal(with, &one, &one, &two);
    for (size_t i = 0; i < 4 * with->size; i++)
        assert_near(one.ii[i], general.ii[i], 1e-15);
}

TEST(the_reciprocal_step_equals_the_general_one) {
    on_every_kernel(check_reciprocal_form);
}

static void check_exact_symmetry(algebra *with, arena *memory) {
    const decomposed one = random_reciprocal(with, memory), two = random_reciprocal(with, memory);
    cascade_s_reciprocal(with, &one, &one, &two);
    for (int i = 0; i < 4; i += 3) {
        with->kernel->transpose(with->n, two.ii, one.quadrant[i]);
        assert_memory_equal(two.ii, one.quadrant[i], with->size * sizeof(double));
    }
}

TEST(the_reciprocal_step_leaves_no_asymmetry_to_grow) {
    on_every_kernel(check_exact_symmetry);
}

RUN_TESTS(cmocka_unit_test(the_reciprocal_step_leaves_no_asymmetry_to_grow),
          cmocka_unit_test(products_match_the_definition),
          cmocka_unit_test(real_products_match_the_definition),
          cmocka_unit_test(inverses_give_the_identity),
          cmocka_unit_test(only_the_lane_with_a_bad_pivot_is_redone),
          cmocka_unit_test(the_reciprocal_step_equals_the_general_one))
