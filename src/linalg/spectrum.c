#include "linalg/spectrum.h"

#include "base/arena.h"
#include "linalg/blas.h"
#include "linalg/kernel.h"

#include <string.h>

static twl_status finish(arena *memory, int info, twl_error *error) {
    const bool failed = memory->failed;
    arena_free(memory);
    if (failed)
        return FAIL_MEMORY(error);
    if (info < 0)
        return FAIL(error, TWL_INVALID, "LAPACK refused argument %d of an eigenvalue problem",
                    -info);
    return info ? FAIL(error, TWL_SINGULAR, "the eigenvalues did not converge") : TWL_OK;
}

twl_status least_eigenvalue(int n, const double *matrix, double *value, twl_error *error) {
    blas_prepare();
    arena memory = {0};
    const size_t size = (size_t)n;
    double *copy = ARENA_NEW(&memory, double, size *(size + 4));
    int info = 0;
    if (copy) {
        double *values = copy + size * size;
        memcpy(copy, matrix, size * size * sizeof(double));
        info =
            LAPACKE_dsyev_work(LAPACK_COL_MAJOR, 'N', 'U', n, copy, n, values, values + n, 3 * n);
        *value = values[0];
    }
    return finish(&memory, info, error);
}

twl_status largest_singular_value(int n, const cplx *matrix, double *value, twl_error *error) {
    blas_prepare();
    arena memory = {0};
    const size_t size = (size_t)n;
    /* The spare columns cover OpenBLAS's zgemv, which reads a little past its vector. */
    cplx *gram = ARENA_NEW(&memory, cplx, size * (size + 4));
    double *values = ARENA_NEW(&memory, double, 4 * size);
    int info = 0;
    if (gram && values) {
        cblas_zherk(CblasColMajor, CblasUpper, CblasConjTrans, n, n, 1, matrix, n, 0, gram, n);
        info = LAPACKE_zheev_work(LAPACK_COL_MAJOR, 'N', 'U', n, gram, n, values,
                                  gram + size * size, 2 * n, values + n);
        /* Entries whose squares overflow leave a NaN, which must not pass for no gain. */
        *value = isnan(values[n - 1]) ? INFINITY : sqrt(fmax(0, values[n - 1]));
    }
    return finish(&memory, info, error);
}
