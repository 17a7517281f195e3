#include "../support/support.h"

#include "cable/cable.h"
#include "cable/random_field.h"

#include <stdlib.h>
#include <string.h>

static double value_at(random_field *field, double z) {
    const double *mean, *tilt;
    field_moments(field, z, z, &mean, &tilt);
    return *mean;
}

TEST(the_autocorrelation_is_exponential_across_anchors_and_cells) {
    enum { COUNT = 40000 };
    const double length = 0.25, starts[] = {0, 0.875, 15.875, 1e4};
    static double first[COUNT];
    arena memory = {0};
    random_field *field = field_open(&memory, realisation_key(1, 0), COUNT, length, 0, 0);
    for (size_t s = 0; s < COUNT_OF(starts); s++)
        for (int lag = 0; lag < 8; lag++) {
            const double *mean, *tilt, z = starts[s] + lag * length / 2;
            field_moments(field, z, z, &mean, &tilt);
            if (!lag)
                memcpy(first, mean, sizeof first);
            double sum = 0;
            for (int i = 0; i < COUNT; i++)
                sum += first[i] * mean[i];
            assert_near(sum / COUNT, exp(-lag / 2.0), 4 * sqrt(2.0 / COUNT));
        }
    arena_free(&memory);
}

TEST(a_value_does_not_depend_on_the_way_there) {
    arena memory = {0};
    random_field *walked = field_open(&memory, realisation_key(7, 3), 1, 0.5, 0, 0.3);
    random_field *jumped = field_open(&memory, realisation_key(7, 3), 1, 0.5, 0, 0);
    double values[500];
    for (int i = 0; i < 500; i++) {
        values[i] = value_at(walked, 0.137 * i);
        const int back = i - i % 7 % (i + 1);
        assert_near(value_at(walked, 0.137 * back), values[back], 0);
    }
    for (int i = 0; i < 500; i++)
        assert_near(value_at(jumped, 0.137 * (i * 211 % 500)), values[i * 211 % 500], 0);
    arena_free(&memory);
}

TEST(moments_are_the_integrals_of_the_values) {
    enum { POINTS = 20000 };
    const double from = 0.93, to = 1.21;
    arena memory = {0};
    random_field *field = field_open(&memory, realisation_key(2, 0), 1, 0.5, 0, 0);
    double level = 0, moment = 0;
    for (int i = 0; i < POINTS; i++) {
        const double x = (i + 0.5) / POINTS, value = value_at(field, from + x * (to - from));
        level += value / POINTS;
        moment += (x - 0.5) * value / POINTS;
    }
    const double *mean, *tilt;
    field_moments(field, from, to, &mean, &tilt);
    assert_near(*mean, level, 1e-7);
    assert_near(*tilt, 4 * moment, 1e-7);
    arena_free(&memory);
}

static int compare(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

TEST(a_million_realisations_have_distinct_streams) {
    enum { COUNT = 1000000 };
    static double sums[COUNT];
    for (size_t i = 0; i < COUNT; i++) {
        random_stream stream = random_open(realisation_key(i % 2 ? 4357 : 0, i / 2));
        double values[3];
        random_gaussians(&stream, 3, values);
        sums[i] = values[0] + PI * values[1] + sqrt(2) * values[2];
    }
    qsort(sums, COUNT, sizeof *sums, compare);
    for (size_t i = 1; i < COUNT; i++)
        assert_true(sums[i] > sums[i - 1]);
}

RUN_TESTS(cmocka_unit_test(the_autocorrelation_is_exponential_across_anchors_and_cells),
          cmocka_unit_test(a_value_does_not_depend_on_the_way_there),
          cmocka_unit_test(moments_are_the_integrals_of_the_values),
          cmocka_unit_test(a_million_realisations_have_distinct_streams))
