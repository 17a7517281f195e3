/* Independent unit-variance Gaussian processes along a cable, with autocorrelation exp(−|Δz|/ℓ).
 *
 * They are exact on a fine grid and straight between its points. A value depends on the key and the
 * position only, and any position is reached in logarithmic time and constant memory. */
#pragma once

#include "base/arena.h"
#include "base/random.h"

typedef struct random_field random_field;

/* A failure shows in the arena. With `spacing` 0 the grid is ℓ/16, halved until it is under 2 cm.
 * It keeps the last `recall` metres that it has drawn, so that going back so far costs nothing. */
random_field *field_open(arena *memory, random_key key, size_t count, double correlation_length,
                         double spacing, double recall);

/* The mean and tilt of each process over [from, to], as in cable.h. The arrays belong to the field.
 */
void field_moments(random_field *field, double from, double to, const double **mean,
                   const double **tilt);
