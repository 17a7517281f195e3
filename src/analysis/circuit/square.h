/* Complex matrices of up to eight rows, passed by value. A result that does not exist is NaN. */
#pragma once

#include "base/maths.h"

enum { MOST_ROWS = 8 };

typedef struct {
    int n;
    cplx at[MOST_ROWS][MOST_ROWS];
} square;

square square_diagonal(int n, cplx value);
square square_scaled(cplx factor, square a);
square square_sum(square a, cplx factor, square b); /* a + factor·b */
square square_product(square a, square b);
square square_transposed(square a);
square square_inverse(square a);
square square_real(square a);
double square_norm(square a); /* the largest sum of a row */
double square_column_length(const square *a, int column);

/* The root whose eigenvalues have positive real parts. */
square square_root(square a);
square square_exponential(square a);

/* t·a·tᵀ */
static inline square square_congruent(square t, square a) {
    return square_product(square_product(t, a), square_transposed(t));
}
