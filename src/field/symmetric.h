/* Elimination in symmetric matrices, real or complex, with nearly all the work in real products.
 *
 * A matrix is by columns, and only its lower triangle counts; the rest may be overwritten. `width`
 * is 1 for real entries and 2 for complex ones. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* c += a·bᵀ, where a and the real b have `size` rows and `count` columns. */
void symmetric_add(int width, int size, int count, const double *a, const double *b, double *c);

/* c += b·middle·bᵀ, for b as above and a whole matrix in the middle. `spare` holds twice
 * size × count entries. */
void symmetric_add_through(int width, int size, int count, const double *middle, const double *b,
                           double *c, double *spare);

/* Copies the lower triangle to the upper. */
void symmetric_mirror(int width, int size, double *matrix);

/* The doubles of `spare` for that many columns. The following needs one more than it eliminates. */
static inline size_t symmetric_room(int width, int size, int count) {
    return (size_t)(width * width) * (size_t)size * (size_t)count;
}

/* Eliminates the first `count` unknowns, which leaves the Schur complement in the last corner.
 * There is no pivoting, as an energy needs none. Returns false if the matrix is singular. */
bool symmetric_eliminate(int width, int size, int count, double *matrix, double *spare);

/* After that, for a real matrix: all the unknowns, in a column for each of those that were left
 * being 1. */
void symmetric_substitute(int size, int count, const double *matrix, double *columns);
