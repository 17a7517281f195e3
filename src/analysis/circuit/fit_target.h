/* What a line's filters are fitted to: its modes, its DC part, and its waves over frequency. */
#pragma once

#include "analysis/circuit/uniform_line.h"

typedef struct {
    double omega;
    square admittance, propagation;
} wave_sample;

/* Frequencies are in rad/s, and matrices are those of the modes. */
typedef struct {
    square to_modes;
    double corner, stop;
    square series, shunt; /* at each end at DC; they fade above `corner` */
    wave_sample dc, *samples;
    int count;
    double top[MOST_ROWS];   /* where each mode has died away, or `stop` */
    double delay[MOST_ROWS]; /* its phase delay there */
    double light;            /* the delay of light */
} fit_target;

twl_status fit_target_make(arena *memory, const uniform_line *line, fit_target *target,
                           twl_error *error);
