/* Least squares within bounds, on GSL's trust-region method. */
#pragma once

#include "study/tune/trial.h"

typedef struct {
    tuning *work;
    size_t count; /* of residuals */

    /* False if the construction cannot exist, or if the search has failed. */
    bool (*residuals)(void *context, const tune_point *point, double *values);
    void *context;

    double gentle;               /* the norm of a change in the residuals that is still linear */
    double steps[MOST_ADJUSTED]; /* of the differences, as last found fit */
    double *values, *probed[2];  /* count each */
    double *jacobian;            /* count × keys, by rows; filled by squares_linearise */
} squares;

/* Gives a problem with a `work` and a `count` its arrays. */
bool squares_open(squares *problem);

typedef struct {
    double enough;  /* a sum of squares that needs no bettering */
    double settled; /* a relative fall in it that is not worth another step */
    int most_steps;
} squares_goal;

/* Moves the point downhill. Returns the sum of squares there, which is infinite if it has none. */
double squares_descend(squares *problem, squares_goal goal, tune_point *point);

/* The sum of squares at a point, with the residuals left in `values`; or infinity. */
double squares_at(squares *problem, const tune_point *point);

/* Fills `values` and `jacobian`. Precise differences take twice the trials. */
bool squares_linearise(squares *problem, const tune_point *point, bool precise);

/* The lowest of some points that are spread over the bounds, from number `first` on. */
tune_point squares_best_spread(squares *problem, size_t first, size_t count);
