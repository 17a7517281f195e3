/* The power that reaches each DSL line from itself, from the others, and under vectoring. */
#pragma once

#include "analysis/dsl/rates.h"
#include "linalg/algebra.h"

/* H on one tone, victim by disturber, downstream. Upstream is its transpose. */
typedef struct {
    const cplx *h;
    ptrdiff_t stride; /* between rows */
} far_matrix;

/* Each is a power over the power sent. */
typedef struct {
    double direct, crosstalk[DSL_DIRECTIONS];
    double vectored[DSL_DIRECTIONS]; /* 0 if H is singular */
} line_gains;

/* For one thread. */
typedef struct {
    algebra with;
    double *row_scales, *column_scales;
    line_gains *gains;
} gain_workspace;

/* A failure shows in the arena. */
gain_workspace gain_workspace_make(arena *memory, const kernel *lanes, int lines);

/* Takes a matrix for each lane, and gives [lane · lines + line], in the workspace. */
const line_gains *find_gains(gain_workspace *work, const far_matrix *channels,
                             dsl_vectoring vectoring);
