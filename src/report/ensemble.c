#include "report/ensemble.h"

#include <gsl/gsl_sort_double.h>
#include <gsl/gsl_statistics_double.h>

/* Against the strongest, so that no power underflows. */
double mean_power_loss(const double *values, size_t count, size_t step) {
    const double least = gsl_stats_min(values, step, count);
    if (isinf(least))
        return least;
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += power_of_loss(values[i * step] - least);
    return least - DB_PER_NEPER / 2 * log(sum / (double)count);
}

/* Linear between neighbours, as GSL's and NumPy's are, but safe for infinite ones. */
static double quantile(const double *sorted, size_t count, double share) {
    const double position = share * (double)(count - 1), part = position - floor(position);
    const double *below = sorted + (size_t)position;
    if (part == 0 || isinf(below[0]))
        return below[0];
    return below[0] + part * (below[1] - below[0]);
}

void ensemble_statistics(twl_loss loss, double *values, size_t count, double *results) {
    gsl_sort(values, 1, count);
    if (loss == TWL_DELAY)
        results[STATISTIC_MEAN] =
            isinf(values[count - 1]) ? INFINITY : gsl_stats_mean(values, 1, count);
    else
        results[STATISTIC_MEAN] = mean_power_loss(values, count, 1);
    results[STATISTIC_MEDIAN] = quantile(values, count, 0.5);
    results[STATISTIC_WORST] = quantile(values, count, larger_is_worse(loss) ? 0.99 : 0.01);
    results[STATISTIC_BEST] = quantile(values, count, larger_is_worse(loss) ? 0.01 : 0.99);
}
