/* Interpolation over a band of frequencies, on Chebyshev nodes in √f, in which skin loss is linear.
 */
#pragma once

#include "base/maths.h"

enum { MOST_NODES = 64 };

/* Rising. */
void chebyshev_nodes(double lowest, double highest, int count, double *frequencies);

/* Writes count weights, `stride` apart, whose sum over the nodes' values is the coefficient of the
 * polynomial of this degree, apart from its sign. */
void chebyshev_coefficient(int count, int degree, double *weights, size_t stride);

typedef struct {
    int count;
    double roots[MOST_NODES], factors[MOST_NODES];
} interpolant;

interpolant interpolant_on(const double *nodes, int count);

/* Likewise, for the value at f (barycentric form; Berrut and Trefethen, 2004). */
void interpolant_weights(const interpolant *on, double f, double *weights, size_t stride);
