#include "../support/support.h"

#include "analysis/ensemble.h"

#include <gsl/gsl_sort_double.h>
#include <gsl/gsl_statistics_double.h>
#include <stdlib.h>

enum { MOST = 260 };

TEST(quantiles_are_those_of_a_full_sort_with_and_without_ties) {
    srand48(5);
    for (size_t trial = 0; trial < (size_t)4 * MOST; trial++) {
        const size_t count = trial % MOST + 1;
        const double levels = (double[]){1, 3, 40, 1e9}[trial / MOST];
        double values[MOST], sorted[MOST], found[STATISTICS];
        for (size_t i = 0; i < count; i++)
            values[i] = sorted[i] = floor(drand48() * levels) / levels;
        gsl_sort(sorted, 1, count);
        ensemble_statistics(TWL_NEXT, values, count, found);
        const double shares[] = {
            [STATISTIC_MEDIAN] = 0.5, [STATISTIC_WORST] = 0.01, [STATISTIC_BEST] = 0.99};
        for (int kind = STATISTIC_MEDIAN; kind < STATISTICS; kind++)
            assert_true(fabs(found[kind] - gsl_stats_quantile_from_sorted_data(
                                               sorted, 1, count, shares[kind])) < 1e-14);
    }
}

RUN_TESTS(cmocka_unit_test(quantiles_are_those_of_a_full_sort_with_and_without_ties))
