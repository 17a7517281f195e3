/* A cable's shapes as a sparse Fourier series in its angles, some terms times an imperfection. It
 * is summed for several steps at once, one in each lane. */
#pragma once

#include "cable/geometry/lattice.h"
#include "linalg/kernel.h"

/* shape[slot] += Re(coefficient·wave)·g(source), where g(0) is 1 */
typedef struct {
    wave wave;
    int source, slot;
    cplx coefficient;
} twist_term;

typedef struct {
    const kernel *kernel;
    int angles, sources;
    size_t slots;
    int highest[MOST_ANGLES], zeroth[MOST_ANGLES]; /* harmonic; and the factor of harmonic 0 */
    size_t factors;
    wave_sum sum;
} twist_series;

/* Takes `kernel`, `angles`, `sources` and `slots` as set. Sorts the terms and copies them into the
 * arena, where a failure shows. */
void twist_make(twist_series *series, arena *memory, twist_term *terms, size_t count);

/* One thread's room. */
typedef struct {
    double *factors, *sources, *slots;
} twist_work;

twist_work twist_open(arena *memory, const twist_series *series);

/* One lane's step: each angle runs through middle ± swing. */
void twist_set_step(const twist_series *series, const twist_work *work, int lane,
                    const double *middle, const double *swing);

/* The means and tilts, over that step, of `count` sources from `first` on, which is above 0. */
void twist_set_sources(const twist_series *series, const twist_work *work, int lane, int first,
                       int count, const double *levels, const double *tilts);
void twist_sum(const twist_series *series, const twist_work *work);

/* After twist_sum: a slot's mean (0) or tilt (1). */
static inline double twist_result(const twist_series *series, const twist_work *work, int lane,
                                  int slot, int moment) {
    return work->slots[(2 * slot + moment) * series->kernel->lanes + lane];
}
