#include "cable/white_field.h"

#include <gsl/gsl_sf_bessel.h>
#include <math.h>
#include <string.h>

struct white_field {
    random_field *field;
    size_t count;
    double cells, boost;   /* the first is the correlation length, in cells */
    double cell;           /* the one in hand, or -1 */
    double *level, *swing; /* its mean and tilt */
    double *mean, *tilt;
};

white_field *white_open(arena *memory, random_field *field, size_t count, double correlation_length,
                        double boost) {
    white_field *white = ARENA_NEW(memory, white_field, 1);
    double *values = ARENA_NEW(memory, double, 4 * count);
    if (!white || !values)
        return NULL;
    *white = (white_field){.field = field,
                           .count = count,
                           .cells = correlation_length / WHITE_CELL,
                           .boost = boost,
                           .cell = -1,
                           .level = values,
                           .swing = values + count,
                           .mean = values + 2 * count,
                           .tilt = values + 3 * count};
    return white;
}

/* The moments of dx/dz follow from x at the cell's two ends, by parts. */
static void enter_cell(white_field *white, double cell) {
    const double from = cell * WHITE_CELL, to = from + WHITE_CELL;
    const double *value, *tilt;
    field_moments(white->field, from, from, &value, &tilt);
    memcpy(white->mean, value, white->count * sizeof(double));
    field_moments(white->field, from, to, &value, &tilt);
    for (size_t i = 0; i < white->count; i++) {
        white->level[i] = value[i] - white->cells * white->mean[i];
        white->swing[i] = tilt[i] + 2 * white->cells * (white->mean[i] - 2 * value[i]);
    }
    field_moments(white->field, to, to, &value, &tilt);
    for (size_t i = 0; i < white->count; i++) {
        white->level[i] += white->cells * value[i];
        white->swing[i] = white->boost * (white->swing[i] + 2 * white->cells * value[i]);
    }
    white->cell = cell;
}

void white_moments(white_field *white, double from, double to, const double **mean,
                   const double **tilt) {
    const double middle = (from + to) / 2 / WHITE_CELL, cell = floor(middle),
                 share = (to - from) / WHITE_CELL;
    if (cell != white->cell)
        enter_cell(white, cell);
    for (size_t i = 0; i < white->count; i++) {
        white->mean[i] = white->level[i] + 3 * (middle - cell - 0.5) * white->swing[i];
        white->tilt[i] = share * white->swing[i];
    }
    *mean = white->mean;
    *tilt = white->tilt;
}

white_spectrum white_spectrum_at(double wavenumber) {
    const double x = fmin(fmax(wavenumber * WHITE_CELL / 2, 1e-6), 1e6);
    return (white_spectrum){pow(gsl_sf_bessel_j0(x), 2), 3 * pow(gsl_sf_bessel_j1(x), 2)};
}
