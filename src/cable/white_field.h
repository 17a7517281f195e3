/* The white noise that drives a random field, kept as its best straight line in each short cell.
 *
 * For a field x of correlation length ℓ that noise is x + ℓ·dx/dz. It has the field's own slow
 * swings, but its spectrum stays flat where the field's falls away. */
#pragma once

#include "cable/random_field.h"

#define WHITE_CELL 0.25 /* m */

typedef struct white_field white_field;

/* Of a field that was opened with this count and length. Every line's slope is multiplied by
 * `boost`. A failure shows in the arena. */
white_field *white_open(arena *memory, random_field *field, size_t count, double correlation_length,
                        double boost);

/* As field_moments, for a span within one cell. */
void white_moments(white_field *white, double from, double to, const double **mean,
                   const double **tilt);

/* The spectrum at a wavenumber is 2ℓ·(level + boost²·slope). */
typedef struct {
    double level, slope;
} white_spectrum;

white_spectrum white_spectrum_at(double wavenumber);
