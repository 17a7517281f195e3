/* Systems (diagonal·I + a)·x = b that may be singular, such as a junction at which a mode floats.
 * Their terms are taken to be about 1 or more. `lanes` has a bit for each lane to work on. */
#pragma once

#include "linalg/algebra.h"

/* Solves by complete pivoting, which reveals the rank. Unknowns that the system leaves free become
 * zero. Returns the lanes that have no solution, and fills them with NaN. */
unsigned lanes_solve(algebra *with, unsigned lanes, double *x, double diagonal, const double *a,
                     const double *b);

/* Returns the lanes in which c·x depends on the free unknowns, and fills them with NaN in x. */
unsigned lanes_undetermined(algebra *with, unsigned lanes, double *x, double diagonal,
                            const double *a, const double *c);
