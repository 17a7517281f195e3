/* One matrix at a time, on OpenBLAS. */
#define LANES 1
#include "linalg/blas.h"
#include "linalg/lanes_elementwise.h"

#include <limits.h>
#include <string.h>

static void multiply(int n, double *c, const double *d, double alpha, const double *a,
                     const double *b, product_form form) {
    const double scale[2] = {alpha, 0}, keep[2] = {d ? 1 : 0, 0};
    if (d && d != c)
        memcpy(c, d, sizeof(element) * (size_t)n * (size_t)n);
    cblas_zgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, n, n, n, scale, a, n, b, n, keep, c, n);
    for (int i = 1; i < n && form == SYMMETRIC; i++)
        for (int j = 0; j < i; j++)
            ((element *)c)[j * n + i] = ((element *)c)[i * n + j];
}

static void add_real_product(int n, double *c, const double *a, const double *b) {
    if (a)
        cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, n, n, n, 1, a, n, b, n, 1, c, n);
    else
        add_real(n, c, b);
}

const kernel kernel_lapack = {"lapack",         1,         INT_MAX,  multiply, NULL,
                              combine,          transpose, assemble, norm,     interpolate,
                              add_real_product, gather,    NULL};
