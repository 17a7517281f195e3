#include "linalg/algebra.h"

#include "linalg/blas.h"

#include <string.h>

/* A product with an inverse of this size, against terms of about 1, loses as many digits. */
#define DOUBTFUL_INVERSE 1e4

algebra algebra_make(arena *memory, const kernel *lanes, int n) {
    blas_prepare();
    const size_t elements = (size_t)n * (size_t)n;
    algebra with = {.kernel = lanes, .n = n, .size = 2 * elements * (size_t)lanes->lanes};
    for (int i = 0; i < SCRATCH_PACKS; i++)
        with.scratch[i] = algebra_packs(memory, &with, 1);
    with.work = algebra_packs(memory, &with, 1);
    with.factors = ARENA_NEW(memory, cplx, elements);
    with.inverse = ARENA_NEW(memory, cplx, elements);
    with.pivots = ARENA_NEW(memory, int, (size_t)n);
    return with;
}

double *algebra_packs(arena *memory, const algebra *with, size_t count) {
    return ARENA_NEW(memory, double, count * with->size);
}

/* LAPACK sees the transpose, and the inverse of that, read by rows, is the inverse. */
static bool invert_lane(algebra *with, double *out, double diagonal, const double *a, int lane) {
    const int n = with->n, lanes = with->kernel->lanes;
    const size_t elements = (size_t)n * (size_t)n;
    for (size_t i = 0; i < elements; i++) {
        with->factors[i] = lane_get(a, lanes, i, lane);
        with->inverse[i] = 0;
    }
    for (size_t i = 0; i < elements; i += (size_t)n + 1) {
        with->factors[i] += diagonal;
        with->inverse[i] = 1;
    }
    const bool regular =
        LAPACKE_zgetrf_work(LAPACK_COL_MAJOR, n, n, with->factors, n, with->pivots) == 0 &&
        LAPACKE_zgetrs_work(LAPACK_COL_MAJOR, 'N', n, n, with->factors, n, with->pivots,
                            with->inverse, n) == 0;
    for (size_t i = 0; i < elements; i++)
        lane_set(out, lanes, i, lane, regular ? with->inverse[i] : CMPLX(NAN, NAN));
    return regular;
}

/* Returns the lanes that are left for LAPACK. */
static unsigned invert_in_lanes(algebra *with, double *out, double diagonal, const double *a) {
    return with->kernel->invert ? with->kernel->invert(with->n, out, diagonal, a, with->work) : 1;
}

static unsigned invert_with_pivots(algebra *with, unsigned lanes, double *out, double diagonal,
                                   const double *a) {
    unsigned singular = 0;
    for (int lane = 0; lanes >> lane; lane++)
        if (lanes >> lane & 1) {
            with->redone += with->kernel->invert != NULL;
            singular |= (unsigned)!invert_lane(with, out, diagonal, a, lane) << lane;
        }
    return singular;
}

unsigned pack_invert(algebra *with, double *out, double diagonal, const double *a) {
    return invert_with_pivots(with, invert_in_lanes(with, out, diagonal, a), out, diagonal, a);
}

static bool is_doubtful(const algebra *with, const double *inverse, const double *a, int lane) {
    double size = 1, inverse_size = 0;
    for (size_t i = 0; i < (size_t)with->n * (size_t)with->n; i++) {
        size += power_of(lane_get(a, with->kernel->lanes, i, lane));
        inverse_size += power_of(lane_get(inverse, with->kernel->lanes, i, lane));
    }
    return !(size * inverse_size < DOUBTFUL_INVERSE * DOUBTFUL_INVERSE * with->n * with->n);
}

/* The lanes accept a matrix whose pivots are alike. Its inverse is large only if all of it is
 * small, and then so is its first entry. */
unsigned pack_invert_or_doubt(algebra *with, double *out, double diagonal, const double *a) {
    unsigned suspects = invert_in_lanes(with, out, diagonal, a), doubtful = 0;
    invert_with_pivots(with, suspects, out, diagonal, a);
    for (int lane = 0; lane < with->kernel->lanes; lane++)
        if (fabs(diagonal + a[lane]) < 1 / DOUBTFUL_INVERSE)
            suspects |= 1U << lane;
    for (int lane = 0; suspects >> lane; lane++)
        if (suspects >> lane & 1)
            doubtful |= (unsigned)is_doubtful(with, out, a, lane) << lane;
    return doubtful;
}

void pack_diagonal(const algebra *with, double *out, double value) {
    memset(out, 0, with->size * sizeof(double));
    pack_scale(with, out, value, 1, out);
}

void pack_copy(const algebra *with, double *out, const double *a, size_t count) {
    memcpy(out, a, count * with->size * sizeof(double));
}
