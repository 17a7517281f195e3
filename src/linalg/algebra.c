#include "linalg/algebra.h"

#include <float.h>
#include <lapacke.h>
#include <string.h>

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
    for (size_t i = 0; i < elements; i += (size_t)n + 1)
        with->factors[i] += diagonal;
    const bool regular =
        LAPACKE_zgetrf_work(LAPACK_COL_MAJOR, n, n, with->factors, n, with->pivots) == 0;
    for (size_t i = 0; i < elements; i += (size_t)n + 1) {
        with->inverse[i] = 1;
        if (with->factors[i] == 0)
            with->factors[i] = DBL_EPSILON;
    }
    LAPACKE_zgetrs_work(LAPACK_COL_MAJOR, 'N', n, n, with->factors, n, with->pivots, with->inverse,
                        n);
    for (size_t i = 0; i < elements; i++)
        lane_set(out, lanes, i, lane, with->inverse[i]);
    return regular;
}

unsigned pack_invert(algebra *with, double *out, double diagonal, const double *a) {
    if (!with->kernel->invert)
        return !invert_lane(with, out, diagonal, a, 0);
    unsigned singular = 0, bad = with->kernel->invert(with->n, out, diagonal, a, with->work);
    for (int lane = 0; bad; lane++, bad >>= 1)
        if (bad & 1) {
            with->redone++;
            singular |= (unsigned)!invert_lane(with, out, diagonal, a, lane) << lane;
        }
    return singular;
}

void pack_diagonal(const algebra *with, double *out, double value) {
    memset(out, 0, with->size * sizeof(double));
    pack_scale(with, out, value, 1, out);
}

void pack_copy(const algebra *with, double *out, const double *a, size_t count) {
    memcpy(out, a, count * with->size * sizeof(double));
}
