#include "analysis/ensemble.h"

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

/* Puts the value of a rank, which is from `low` to `high`, in its place, with none larger before it
 * and none smaller after. This is the serial part of an MPI run, so it avoids a full sort. */
static void place_rank(double *values, ptrdiff_t low, ptrdiff_t high, ptrdiff_t rank) {
    while (low < high) {
        const double pivot = values[rank];
        ptrdiff_t left = low, right = high;
        while (left <= right) {
            while (values[left] < pivot)
                left++;
            while (values[right] > pivot)
                right--;
            if (left <= right) {
                const double held = values[left];
                values[left++] = values[right];
                values[right--] = held;
            }
        }
        low = right < rank ? left : low;
        high = rank < left ? right : high;
    }
}

/* Linear between neighbours, as GSL's and NumPy's are, but safe for infinite ones. Shares must be
 * asked for in rising order: `placed` is the last one's rank, below which nothing is looked at. */
static double quantile(double *values, size_t count, double share, size_t *placed) {
    const double position = share * (double)(count - 1), part = position - floor(position);
    const size_t rank = (size_t)position;
    place_rank(values, (ptrdiff_t)*placed, (ptrdiff_t)count - 1, (ptrdiff_t)rank);
    *placed = rank;
    if (part == 0 || isinf(values[rank]))
        return values[rank];
    const double above = gsl_stats_min(values + rank + 1, 1, count - rank - 1);
    return values[rank] + part * (above - values[rank]);
}

double mean_of_kind(twl_loss loss, const double *values, size_t count, size_t step) {
    if (!loss_is_time(loss))
        return mean_power_loss(values, count, step);
    return isinf(gsl_stats_max(values, step, count)) ? INFINITY
                                                     : gsl_stats_mean(values, step, count);
}

void ensemble_statistics(twl_loss loss, double *values, size_t count, double *results) {
    results[STATISTIC_MEAN] = mean_of_kind(loss, values, count, 1);
    ensemble_percentiles(larger_is_worse(loss), values, count, results);
}

void ensemble_percentiles(bool reversed, double *values, size_t count, double *results) {
    size_t placed = 0;
    results[reversed ? STATISTIC_BEST : STATISTIC_WORST] = quantile(values, count, 0.01, &placed);
    results[STATISTIC_MEDIAN] = quantile(values, count, 0.5, &placed);
    results[reversed ? STATISTIC_WORST : STATISTIC_BEST] = quantile(values, count, 0.99, &placed);
}
