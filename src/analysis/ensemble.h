/* Statistics of one table entry over the realisations. */
#pragma once

#include "analysis/losses.h"

enum { STATISTIC_MEAN, STATISTIC_MEDIAN, STATISTIC_WORST, STATISTIC_BEST, STATISTICS };

/* With fewer realisations, the worst 1% is hardly more than the worst one seen. */
enum { ENOUGH_FOR_ONE_PERCENT = 100 };

/* Fills STATISTICS results, and reorders the values. The mean is of power, unless they are times.
 */
void ensemble_statistics(twl_loss loss, double *values, size_t count, double *results);

/* All of them but the mean. If `reversed`, the larger values are the worse. */
void ensemble_percentiles(bool reversed, double *values, size_t count, double *results);

static inline double power_of_loss(double decibels) {
    return exp(-decibels * (2 / DB_PER_NEPER));
}

/* The loss of the mean power of values[0], values[step], ... */
double mean_power_loss(const double *values, size_t count, size_t step);

/* The same for a loss, and the plain mean for a time. */
double mean_of_kind(twl_loss loss, const double *values, size_t count, size_t step);
