/* A sparse sum of waves, averaged over one step in each lane.
 *
 * Over a step, −1 < ξ < 1, a wave is value·e^(jxξ), and a source is a straight line. The sum's mean
 * and tilt are wanted; the tilt of f is twice the mean of ξ·f. */
#pragma once

#include "base/maths.h"

enum { WAVE_FACTORS = 4 };

/* A factor of a wave is five vectors: value and e^(jx), each real and imaginary, and x. */
enum { FACTOR_VECTORS = 5 };

typedef struct {
    int factors[WAVE_FACTORS];
    int end; /* of its runs */
} wave_entry;

/* Terms that share a wave and a source. */
typedef struct {
    int source;
    int end; /* of its terms */
} wave_run;

/* Slot `slots[t]` gains Re(coefficients[t] · wave · source). */
typedef struct {
    size_t count;
    wave_entry *waves;
    wave_run *runs;
    int *slots;
    cplx *coefficients;
} wave_sum;
