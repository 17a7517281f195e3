/* Extreme eigenvalues and singular values, for checks of what is physically possible. */
#pragma once

#include "base/error.h"
#include "base/maths.h"

/* The least eigenvalue of a real symmetric matrix. */
twl_status least_eigenvalue(int n, const double *matrix, double *value, twl_error *error);

/* The largest singular value of a complex matrix. */
twl_status largest_singular_value(int n, const cplx *matrix, double *value, twl_error *error);
