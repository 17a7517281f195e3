/* Fits coupled power to a·f² + b·f⁴, in dB. */
#pragma once

#include "base/maths.h"

enum { FIT_BINS = 48, FIT_GROUPS = 10 };

/* Equal steps in log f, so that a linear sweep's top decade does not outvote the rest. */
typedef struct {
    double count, square,
        fourth; /* of the frequencies in it: how many, and the sums of f² and f⁴ */
    double lowest, highest;
} fit_bin;

typedef struct {
    double value, low, high; /* with a 95% confidence interval; NaN where there is none */
} estimate;

typedef struct {
    int slopes;  /* 2, 1, or 0 if there are too few usable data */
    double a, b; /* one is 0 if there is one slope */
    double break_hz, lowest, highest;
    double residual_db; /* root mean square over the bins */
    double line_slope;  /* dB per decade of the best straight line */
    estimate exponents[2];
} slope_fit;

void fit_bin_add(fit_bin *bin, double f);

/* `sums` holds, for each of `groups` groups of realisations, FIT_BINS sums of power; `sizes` counts
 * each group's realisations. With two groups or more, the exponents are fitted freely too, and
 * their intervals come from leaving out one group at a time. */
slope_fit fit_slopes(const fit_bin *bins, const double *sums, size_t groups, const double *sizes);

/* The exponent p of y = c·x^p, over the points where y is above zero. */
estimate fit_power_law(const double *x, const double *y, size_t count, double *spare);
