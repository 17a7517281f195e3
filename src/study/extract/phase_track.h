/* The whole phase lag of a through signal, with its turns, as far as it stands above the noise. */
#pragma once

#include "base/maths.h"

enum { FEWEST_POINTS = 8 };

typedef struct {
    size_t clear;  /* the points before it is lost */
    bool inverted; /* the lag leads back to half a turn at 0 Hz, which is left out of it */
    bool coarse;   /* turns pass between the first points, and were counted from `least_delay` */
} phase_track;

/* Fills `lag` for the clear points. `least_delay` is that of light. The frequencies must rise. */
phase_track track_phase(size_t points, const double *f, const cplx *through, double least_delay,
                        double *lag);
