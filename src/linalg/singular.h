/* Systems (diagonal·I + a)·x = b that may be singular, such as a junction at which a mode floats.
 * Their terms are taken to be about 1 or more. `lanes` has a bit for each lane to work on. */
#pragma once

#include "linalg/algebra.h"

/* Solves by complete pivoting, which reveals the rank. Unknowns that the system leaves free become
 * zero. Returns the lanes that have no solution, and fills them with NaN. */
unsigned lanes_solve(algebra *with, unsigned lanes, double *x, double diagonal, const double *a,
                     const double *b);

/* Solves one system m·x = b of `width` columns in place, where b may drive a mode that m leaves
 * free, as a current does that is fed into something open all round. With m = I − a passive round
 * trip and a leak ε, x = `unbounded`/ε + the rest. Returns false if no mode is free, and
 * `unbounded` is then of no use. `m` has room for three matrices, and `columns` for n numbers. A
 * mode that leaks less than `least_leak` is free. */
bool solve_with_resonance(int n, cplx *m, cplx *b, int width, double least_leak, cplx *unbounded,
                          int *columns);

/* Returns the lanes in which c·x depends on the free unknowns, and fills them with NaN in x. */
unsigned lanes_undetermined(algebra *with, unsigned lanes, double *x, double diagonal,
                            const double *a, const double *c);
