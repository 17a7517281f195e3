/* The answer of one entry of S to a Gaussian edge of height 1, centred on time 0. */
#pragma once

#include "base/maths.h"

/* Times 1/rise, in hertz. Above the first, the edge's spectrum is under 1e-4, and above the second
 * it is under 5%, which leaves a ripple of 0.3%. */
#define FULL_BAND 1.75
#define LEAST_BAND 1.0

/* The frequencies to sample, and the times that they give. */
typedef struct {
    double rise;   /* s, from 10% to 90% */
    double period; /* s; 1 over the even step in frequency */
    bool graded;   /* the steps shrink towards 0 Hz, so that a slow tail does not wrap round */
    size_t points;
    size_t size;       /* of the transform: time steps in a period */
    size_t lead, rows; /* time steps before 0, and in all */
} step_grid;

/* A graded grid may lengthen the period, and gives the first half of it. An even one gives most. */
step_grid step_grid_plan(double rise, double period, double highest, bool graded);
double step_frequency(const step_grid *grid, size_t point);
double step_time(const step_grid *grid, size_t row);

double edge_spectrum(double rise, double f);

/* Both read s[point · stride], and use `work`, which has room for grid->size numbers. */
void step_response(const step_grid *grid, const cplx *s, size_t stride, cplx *work, double *rows);

/* The size of the echoes that come after the last row of a graded grid. */
double step_late_echoes(const step_grid *grid, const cplx *s, size_t stride, cplx *work);
