/* Fourier series in several angles, from few samples.
 *
 * A rank-1 lattice visits the angles along one line, so that a single FFT gives every coefficient.
 * Each bin is taken to hold the smoothest wave that falls into it. */
#pragma once

#include "cable/geometry/construction.h"
#include "linalg/waves.h"

enum { HIGHEST_HARMONIC = 63, MOST_SAMPLES = 4096 };

typedef struct {
    int angles;
    size_t samples; /* a power of two */
    size_t generator[MOST_ANGLES];
    uint64_t halved; /* angles whose half turn only swaps wires, so that half a turn is sampled */
} lattice;

/* exp(j·Σ harmonic·angle); unused places have harmonic 0. */
typedef struct {
    int8_t angle[WAVE_FACTORS], harmonic[WAVE_FACTORS];
} wave;

/* What is known of a sampled quantity. Both are sets of angles, as bits. */
typedef struct {
    uint64_t odd; /* halved angles whose half turn changes its sign */
    uint64_t own; /* those that it depends on most */
} wave_class;

/* The waves of one class, by bin. */
typedef struct {
    wave_class of;
    bool filled;
    signed char
        state[MOST_SAMPLES]; /* 0 free, 1 holds `waves`, -1 holds the conjugate of another */
    wave waves[MOST_SAMPLES];
    cplx turns[MOST_SAMPLES], untwist[MOST_SAMPLES], bins[MOST_SAMPLES];
} lattice_bins;

lattice lattice_make(int angles, uint64_t halved, size_t samples);
void lattice_point(const lattice *grid, size_t sample, double *angles);

/* Afterwards the quantity is Σ Re(bins[b]·waves[b]) over the bins whose state is 1. `values` has a
 * sample every `stride`. Zero `result` before its first use with a lattice. */
void lattice_transform(const lattice *grid, wave_class of, const double *values, size_t stride,
                       lattice_bins *result);
