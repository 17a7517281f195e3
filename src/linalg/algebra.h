/* A kernel bound to a matrix size, with the scratch space of one thread. */
#pragma once

#include "base/arena.h"
#include "base/maths.h"
#include "linalg/kernel.h"

enum { SCRATCH_PACKS = 6 };

typedef struct {
    const kernel *kernel;
    int n;
    size_t size;                    /* doubles in a pack */
    double *scratch[SCRATCH_PACKS]; /* for a routine that calls no other user of them */
    double *work;
    cplx *factors, *inverse;
    int *pivots;
    size_t redone; /* matrices that LAPACK had to redo after a bad pivot */
} algebra;

/* A failure shows in the arena. */
algebra algebra_make(arena *memory, const kernel *lanes, int n);
double *algebra_packs(arena *memory, const algebra *with, size_t count);

/* out = inv(diagonal·I + a), with pivoting for the lanes that need it. Returns a bit for each lane
 * that is singular, and fills those with NaN. */
unsigned pack_invert(algebra *with, double *out, double diagonal, const double *a);

/* The same, but returns the lanes that are singular or nearly so. There a product with the inverse
 * would lose its digits, so use lanes_solve. */
unsigned pack_invert_or_doubt(algebra *with, double *out, double diagonal, const double *a);

/* c = a·b */
static inline void pack_multiply(const algebra *with, double *c, const double *a, const double *b) {
    with->kernel->multiply(with->n, c, NULL, 1, a, b, GENERAL);
}

/* c = d + alpha·a·b */
static inline void pack_update(const algebra *with, double *c, const double *d, double alpha,
                               const double *a, const double *b, product_form form) {
    with->kernel->multiply(with->n, c, d, alpha, a, b, form);
}

/* out = diagonal·I + alpha·a + beta·b */
static inline void pack_combine(const algebra *with, double *out, double diagonal, double alpha,
                                const double *a, double beta, const double *b) {
    with->kernel->combine(with->n, out, diagonal, alpha, a, beta, b);
}

/* out = diagonal·I + alpha·a */
static inline void pack_scale(const algebra *with, double *out, double diagonal, double alpha,
                              const double *a) {
    with->kernel->combine(with->n, out, diagonal, alpha, a, 0, a);
}

static inline double pack_norm(const algebra *with, const double *a) {
    return with->kernel->norm(with->n, a);
}

void pack_diagonal(const algebra *with, double *out, double value);
void pack_copy(const algebra *with, double *out, const double *a, size_t count);

/* Element `index`, counted by rows and on through consecutive packs, of one lane. */
static inline cplx lane_get(const double *pack, int lanes, size_t index, int lane) {
    const double *at = pack + 2 * index * (size_t)lanes + lane;
    return CMPLX(at[0], at[lanes]);
}

static inline void lane_set(double *pack, int lanes, size_t index, int lane, cplx value) {
    double *at = pack + 2 * index * (size_t)lanes + lane;
    at[0] = creal(value);
    at[lanes] = cimag(value);
}
