/* With the edge's spectrum G,
 *
 *     step(t) = S(0)/2 + (1/π) ∫ Im[S(f)·G(f)·exp(2πjft)] df/f        from 0 to ∞.
 *
 * Even steps in f wrap the slow tail of the skin effect round the period. So a graded grid takes
 * even steps in u, where f·period = BEND·ln(1 + exp(u/BEND)). That is logarithmic near 0 Hz, and
 * those points are summed one by one. It is even above, and those go through the FFT. */
#include "analysis/step_response.h"

#include <gsl/gsl_fft_complex.h>
#include <gsl/gsl_statistics_double.h>
#include <string.h>

#define RISE_IN_SIGMAS 2.5631031310892007
#define BEND 2.0
#define LEAD_RISES 3.0 /* the edge is 1e-14 there */
#define FEWEST_STEPS_PER_RISE 6.0
#define QUIET_SHARE 0.125 /* of an even grid's period, before time 0 */
#define SLOW_BINS 12.0    /* what varies more slowly is a tail, and no echo */

enum { BELOW_ZERO = 46, FIRST_EVEN = 36, UNEVEN = BELOW_ZERO + FIRST_EVEN, SLOPE_SAMPLES = 33 };

step_grid step_grid_plan(double rise, double period, double highest, bool graded) {
    step_grid grid = {.rise = rise, .period = period, .graded = graded, .size = 256};
    while ((double)grid.size * rise < FEWEST_STEPS_PER_RISE * period && grid.size < (size_t)1 << 30)
        grid.size *= 2;
    const double size = (double)grid.size;
    if (graded) /* a whole number of steps to the rise time */
        grid.period = size * rise / fmax(1, floor(size * rise / period));
    const double bins = fmin(fmin(highest, FULL_BAND / rise) * grid.period * (1 + 1e-10), size / 2);
    grid.points = (size_t)bins + 1 + (graded ? BELOW_ZERO : 0);
    grid.lead = (size_t)ceil(LEAD_RISES * rise * size / grid.period - 1e-9);
    grid.rows = grid.lead + (size_t)(size * (graded ? 0.5 : 1 - QUIET_SHARE));
    return grid;
}

/* f·period */
static double bin_of(const step_grid *grid, size_t point) {
    const double u = (double)point - (grid->graded ? BELOW_ZERO : 0);
    return grid->graded && point < UNEVEN ? BEND * log1p(exp(u / BEND)) : u;
}

double step_frequency(const step_grid *grid, size_t point) {
    return bin_of(grid, point) / grid->period;
}

double step_time(const step_grid *grid, size_t row) {
    return ((double)row - (double)grid->lead) * grid->period / (double)grid->size;
}

double edge_spectrum(double rise, double f) {
    const double x = PI * f * rise / RISE_IN_SIGMAS;
    return exp(-2 * x * x);
}

/* S·G·df/(πf) */
static cplx term_at(const step_grid *grid, const cplx *s, size_t stride, size_t point) {
    const double bin = bin_of(grid, point), width = grid->graded ? -expm1(-bin / BEND) : 1;
    return s[point * stride] * (edge_spectrum(grid->rise, bin / grid->period) * width / (PI * bin));
}

/* The even points' share of the integral is left in the imaginary parts of `work`. */
static void sum_even(const step_grid *grid, const cplx *s, size_t stride, bool fade_in,
                     cplx *work) {
    memset(work, 0, grid->size * sizeof(cplx));
    for (size_t point = grid->graded ? UNEVEN : 1; point < grid->points; point++) {
        const double bin = bin_of(grid, point);
        work[(size_t)bin] = term_at(grid, s, stride, point) *
                            (fade_in ? erfc(4 - 8 * (bin - FIRST_EVEN) / (2 * SLOW_BINS)) / 2 : 1);
    }
    gsl_fft_complex_radix2_backward((double *)work, 1, grid->size);
}

static void add_uneven(const step_grid *grid, const cplx *s, size_t stride, double *rows) {
    const size_t count = min_size(UNEVEN, grid->points);
    cplx terms[UNEVEN], turns[UNEVEN];
    for (size_t point = 0; point < count; point++) {
        const double angle = 2 * PI * bin_of(grid, point) / (double)grid->size;
        terms[point] = term_at(grid, s, stride, point) * turn_by(-angle * (double)grid->lead);
        turns[point] = turn_by(angle);
    }
    for (size_t row = 0; row < grid->rows; row++) {
        double sum = creal(s[0]) / 2;
        for (size_t point = 0; point < count; point++) {
            sum += cimag(terms[point]);
            terms[point] = times(terms[point], turns[point]);
        }
        rows[row] += sum;
    }
}

/* On an even grid, S(0) and whatever wraps round add a straight line. It is the one that makes the
 * response zero before the edge. The median passes over a late echo that has wrapped to there. */
static void add_baseline(const step_grid *grid, const cplx *work, double *rows) {
    const size_t start = grid->size - grid->lead,
                 quiet = (size_t)((double)grid->size * QUIET_SHARE);
    const size_t span = max_size(1, quiet > grid->lead ? (quiet - grid->lead) / 4 : 0);
    double slopes[SLOPE_SAMPLES];
    for (size_t i = 0; i < SLOPE_SAMPLES; i++) {
        const size_t at = start - 3 * span * i / (SLOPE_SAMPLES - 1);
        slopes[i] = cimag(work[at] - work[at - span]) / (double)span;
    }
    const double slope = gsl_stats_median(slopes, 1, SLOPE_SAMPLES);
    double level = 0;
    for (size_t back = 0; back < grid->lead; back++)
        level += (cimag(work[start - back]) + slope * (double)back) / (double)grid->lead;
    for (size_t row = 0; row < grid->rows; row++)
        rows[row] -= level + slope * (double)row;
}

void step_response(const step_grid *grid, const cplx *s, size_t stride, cplx *work, double *rows) {
    sum_even(grid, s, stride, false, work);
    for (size_t row = 0; row < grid->rows; row++)
        rows[row] = cimag(work[(row + grid->size - grid->lead) % grid->size]);
    if (grid->graded)
        add_uneven(grid, s, stride, rows);
    else
        add_baseline(grid, work, rows);
}

double step_late_echoes(const step_grid *grid, const cplx *s, size_t stride, cplx *work) {
    sum_even(grid, s, stride, true, work);
    double largest = 0;
    for (size_t i = grid->size / 2; i < grid->size / 4 * 3; i++)
        largest = max_or_nan(largest, 2 * fabs(cimag(work[i])));
    return largest;
}
