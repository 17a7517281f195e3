/* A cable's shapes as a sparse Fourier series in its angles, some terms times a random process. */
#pragma once

#include "base/buffer.h"
#include "cable/lattice.h"

/* shape[slot] += Re(coefficient·wave)·g(source), where g(0) is 1 */
typedef struct {
    wave wave;
    int source, slot;
    cplx coefficient;
} twist_term;

typedef struct {
    int angles;
    int highest[MOST_ANGLES];
    size_t wave_count, run_count;
    wave *waves;
    struct twist_run *runs; /* terms that share a wave and a source */
    int *slots;
    cplx *coefficients;
} twist_series;

/* Sorts the terms and copies them into the arena, where a failure shows. */
twist_series twist_make(arena *memory, int angles, twist_term *terms, size_t count);

/* One thread's room for twist_add. */
typedef struct twist_work twist_work;
twist_work *twist_open(arena *memory, const twist_series *series);

/* Adds the mean and tilt over a step in which each angle runs through middle ± swing, and each
 * source above 0 has the mean levels[source − 1] and likewise a tilt. */
void twist_add(const twist_series *series, twist_work *work, const double *middle,
               const double *swing, const double *levels, const double *tilts, double *mean,
               double *tilt);
