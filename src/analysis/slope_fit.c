#include "analysis/slope_fit.h"

#include "linalg/blas.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_fit.h>
#include <gsl/gsl_statistics_double.h>
#include <string.h>

#define STRONGEST 0.031622776601683794 /* 15 dB: the power laws end as EL-FEXT nears 0 dB */
#define WEAKEST 1e-24                  /* round-off */
#define BREAK_INSIDE 1.25              /* a break must be this far inside the band to be seen */
#define SIGNIFICANT 15.0               /* the F ratio for the second term */

enum { FEWEST_BINS = 3, FEWEST_FOR_BREAK = 5, SEARCH_POINTS = 24, PARAMETERS = 4 };

typedef struct {
    size_t count;
    size_t bin[FIT_BINS];
    double x[FIT_BINS];      /* ln f */
    double spread[FIT_BINS]; /* mean f⁴ over mean f² */
    double y[FIT_BINS];      /* ln power */
} samples;

void fit_bin_add(fit_bin *bin, double f) {
    bin->lowest = bin->count++ > 0 ? bin->lowest : f;
    bin->highest = f;
    bin->square += f * f;
    bin->fourth += f * f * f * f;
}

static double mean_power(const fit_bin *bins, const double *sums, size_t groups,
                         const double *sizes, size_t bin, size_t left_out) {
    double sum = 0, count = 0;
    for (size_t group = 0; group < groups; group++)
        if (group != left_out) {
            sum += sums[group * FIT_BINS + bin];
            count += sizes[group];
        }
    return sum / count / bins[bin].count;
}

/* For the shape f²·(low + high·f²): the best ln of its factor, and the sum of squares left. */
static double misfit(const samples *data, double low, double high, double *level) {
    double left[FIT_BINS];
    for (size_t i = 0; i < data->count; i++)
        left[i] = data->y[i] - 2 * data->x[i] - log(low + high * data->spread[i]);
    *level = gsl_stats_mean(left, 1, data->count);
    return gsl_stats_tss_m(left, 1, data->count, *level);
}

/* Only the break is not linear. A grid finds its valley, and ever finer grids its floor. */
static double best_break(const samples *data) {
    double from = data->x[0] - 2, to = data->x[data->count - 1] + 2, best = from, least = INFINITY,
           level;
    for (int points = SEARCH_POINTS; to - from > 1e-5; points = 4) {
        const double step = (to - from) / points;
        for (int i = 1; i < points; i++) {
            const double left = misfit(data, 1, exp(-2 * (from + i * step)), &level);
            if (left < least) {
                least = left;
                best = from + i * step;
            }
        }
        from = best - step;
        to = best + step;
    }
    return exp(best);
}

static double line_slope(const double *x, const double *y, size_t count, double *variance) {
    double intercept, slope, unused[3];
    gsl_fit_linear(x, 1, y, 1, count, &intercept, &slope, &unused[0], &unused[1], variance,
                   &unused[2]);
    return slope;
}

/* ln(e^(p0 + p1·u) + e^(p2 + p3·u)) against y, with u = ln(f/break). Fills the normal equations. */
static double linearise(const samples *data, double origin, const double *p, double *normal,
                        double *step) {
    double sum = 0;
    memset(normal, 0, sizeof(double) * PARAMETERS * PARAMETERS);
    memset(step, 0, sizeof(double) * PARAMETERS);
    for (size_t i = 0; i < data->count; i++) {
        const double u = data->x[i] - origin, first = exp(p[0] + p[1] * u),
                     second = exp(p[2] + p[3] * u);
        const double share = first / (first + second), left = data->y[i] - log(first + second);
        const double gradient[PARAMETERS] = {share, share * u, 1 - share, (1 - share) * u};
        sum += left * left;
        for (int j = 0; j < PARAMETERS; j++) {
            step[j] += gradient[j] * left;
            for (int k = 0; k < PARAMETERS; k++)
                normal[j * PARAMETERS + k] += gradient[j] * gradient[k];
        }
    }
    return sum;
}

/* Levenberg-Marquardt from the fixed-exponent fit. GSL's would abort if its allocation failed. */
static void free_exponents(const samples *data, const slope_fit *fixed, double *exponents) {
    double unused;
    if (fixed->slopes == 1) {
        exponents[0] = line_slope(data->x, data->y, data->count, &unused);
        return;
    }
    const double origin = log(fixed->break_hz), level = log(fixed->a) + 2 * origin;
    double p[PARAMETERS] = {level, 2, level, 4}, damping = 1e-3;
    for (int round = 0; round < 60 && damping < 1e6; round++) {
        double normal[PARAMETERS * PARAMETERS], trial[PARAMETERS], spare[PARAMETERS];
        const double before = linearise(data, origin, p, normal, trial);
        for (int j = 0; j < PARAMETERS; j++)
            normal[j * (PARAMETERS + 1)] *= 1 + damping;
        if (LAPACKE_dposv_work(LAPACK_COL_MAJOR, 'L', PARAMETERS, 1, normal, PARAMETERS, trial,
                               PARAMETERS) != 0)
            break;
        for (int j = 0; j < PARAMETERS; j++)
            trial[j] += p[j];
        const double after = linearise(data, origin, trial, normal, spare);
        damping *= after < before ? 0.2 : 10;
        if (after < before)
            memcpy(p, trial, sizeof p);
        if (fabs(after - before) <= 1e-10 * before)
            break;
    }
    exponents[0] = p[1];
    exponents[1] = p[3];
}

static estimate with_interval(double value, double variance, size_t freedom) {
    const double half = freedom ? gsl_cdf_tdist_Pinv(0.975, (double)freedom) * sqrt(variance) : NAN;
    return (estimate){value, value - half, value + half};
}

static void add_exponents(slope_fit *fit, samples data, const fit_bin *bins, const double *sums,
                          size_t groups, const double *sizes) {
    double whole[2] = {0}, parts[FIT_GROUPS][2] = {{0}};
    free_exponents(&data, fit, whole);
    for (size_t left_out = 0; left_out < groups; left_out++) {
        for (size_t i = 0; i < data.count; i++)
            data.y[i] = log(mean_power(bins, sums, groups, sizes, data.bin[i], left_out));
        free_exponents(&data, fit, parts[left_out]);
    }
    for (int term = 0; term < fit->slopes; term++) {
        const double variance =
            gsl_stats_tss(&parts[0][term], 2, groups) * (double)(groups - 1) / (double)groups;
        fit->exponents[term + (fit->a == 0)] = with_interval(whole[term], variance, groups - 1);
    }
}

slope_fit fit_slopes(const fit_bin *bins, const double *sums, size_t groups, const double *sizes) {
    slope_fit fit = {.break_hz = NAN, .exponents = {{NAN, NAN, NAN}, {NAN, NAN, NAN}}};
    samples data = {0};
    for (size_t bin = 0; bin < FIT_BINS; bin++) {
        const double power =
            bins[bin].count > 0 ? mean_power(bins, sums, groups, sizes, bin, groups) : 0;
        if (!(power <= STRONGEST))
            break;
        if (power < WEAKEST)
            continue;
        data.bin[data.count] = bin;
        data.x[data.count] = log(bins[bin].square / bins[bin].count) / 2;
        data.spread[data.count] = bins[bin].fourth / bins[bin].square;
        data.y[data.count++] = log(power);
    }
    if (data.count < FEWEST_BINS)
        return fit;
    fit.lowest = bins[data.bin[0]].lowest;
    fit.highest = bins[data.bin[data.count - 1]].highest;
    double unused, levels[3];
    fit.line_slope = 10 * line_slope(data.x, data.y, data.count, &unused);

    const double knee = best_break(&data);
    const double left[] = {misfit(&data, 1, 0, &levels[0]), misfit(&data, 0, 1, &levels[1]),
                           misfit(&data, 1, 1 / (knee * knee), &levels[2])};
    const int single = left[1] < left[0];
    const bool both = data.count >= FEWEST_FOR_BREAK && knee > BREAK_INSIDE * fit.lowest &&
                      knee * BREAK_INSIDE < fit.highest &&
                      (left[single] - left[2]) * (double)(data.count - 2) > SIGNIFICANT * left[2];
    fit.slopes = 1 + both;
    fit.a = both ? exp(levels[2]) : single ? 0 : exp(levels[0]);
    fit.b = both ? fit.a / (knee * knee) : single ? exp(levels[1]) : 0;
    fit.break_hz = both ? knee : NAN;
    fit.residual_db = DB_PER_NEPER / 2 * sqrt(left[both ? 2 : single] / (double)data.count);
    if (groups > 1)
        add_exponents(&fit, data, bins, sums, groups, sizes);
    return fit;
}

estimate fit_power_law(const double *x, const double *y, size_t count, double *spare) {
    size_t used = 0;
    for (size_t i = 0; i < count; i++)
        if (x[i] > 0 && y[i] > 0) {
            spare[used] = log(x[i]);
            spare[count + used++] = log(y[i]);
        }
    if (used < 2)
        return (estimate){NAN, NAN, NAN};
    double variance;
    const double slope = line_slope(spare, spare + count, used, &variance);
    return with_interval(slope, variance, used - 2);
}
