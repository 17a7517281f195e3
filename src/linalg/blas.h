/* The gate through which every call enters OpenBLAS.
 *
 * OpenBLAS lends each call a buffer from a table of fixed size, and crashes when more threads are
 * inside it than the table allows. So there is a fixed number of seats, for the whole process, and
 * a call waits for one. Inside, OpenBLAS runs on the calling thread alone: its own threads would
 * slow small calls, and change the round-off of large ones.
 *
 * Callers include this header, and never cblas.h or lapacke.h. */
#pragma once

#include <cblas.h>
#include <lapacke.h>

void blas_enter(void);
int blas_leave(int info); /* gives `info` back */

static inline double blas_leave_with(double value) {
    blas_leave(0);
    return value;
}

#define GATED_REAL(call) (blas_enter(), blas_leave_with(call))
#define GATED_BLAS(call) (blas_enter(), (call), (void)blas_leave(0))
#define GATED_LAPACK(call) (blas_enter(), blas_leave(call))

#define cblas_daxpy(...) GATED_BLAS(cblas_daxpy(__VA_ARGS__))
#define cblas_ddot(...) GATED_REAL(cblas_ddot(__VA_ARGS__))
#define cblas_dgemm(...) GATED_BLAS(cblas_dgemm(__VA_ARGS__))
#define cblas_dnrm2(...) GATED_REAL(cblas_dnrm2(__VA_ARGS__))
#define cblas_dscal(...) GATED_BLAS(cblas_dscal(__VA_ARGS__))
#define cblas_zgemm(...) GATED_BLAS(cblas_zgemm(__VA_ARGS__))
#define cblas_zherk(...) GATED_BLAS(cblas_zherk(__VA_ARGS__))
#define LAPACKE_dgels_work(...) GATED_LAPACK(LAPACKE_dgels_work(__VA_ARGS__))
#define LAPACKE_dgesv_work(...) GATED_LAPACK(LAPACKE_dgesv_work(__VA_ARGS__))
#define LAPACKE_dposv_work(...) GATED_LAPACK(LAPACKE_dposv_work(__VA_ARGS__))
#define LAPACKE_dsyev_work(...) GATED_LAPACK(LAPACKE_dsyev_work(__VA_ARGS__))
#define LAPACKE_dsygv_work(...) GATED_LAPACK(LAPACKE_dsygv_work(__VA_ARGS__))
#define LAPACKE_zgesv_work(...) GATED_LAPACK(LAPACKE_zgesv_work(__VA_ARGS__))
#define LAPACKE_zgetrf_work(...) GATED_LAPACK(LAPACKE_zgetrf_work(__VA_ARGS__))
#define LAPACKE_zgetrs_work(...) GATED_LAPACK(LAPACKE_zgetrs_work(__VA_ARGS__))
#define LAPACKE_zheev_work(...) GATED_LAPACK(LAPACKE_zheev_work(__VA_ARGS__))
