/* Complex matrix arithmetic on several frequencies at once.
 *
 * A pack is an n × n matrix, by rows, whose every element is `lanes` real parts followed by `lanes`
 * imaginary parts, one lane per frequency. With one lane that is a plain array of complex numbers,
 * so code written on a kernel also runs one matrix at a time on LAPACKE and OpenBLAS. */
#pragma once

#include "base/error.h"
#include "linalg/waves.h"

enum { MOST_LANES = 8, MOST_SHAPES = 3 };

/* What the caller knows of a product. Half of a symmetric one need not be computed, and it comes
 * out exactly symmetric: a recursion that relies on that would amplify any round-off that broke it.
 */
typedef enum { GENERAL, SYMMETRIC } product_form;

typedef struct {
    const char *name;
    int lanes;
    int largest; /* above this size the one-matrix kernel is faster; `make bench` shows both */

    /* c = d + alpha·a·b. d may be NULL or c; a and b may not be c. */
    void (*multiply)(int n, double *c, const double *d, double alpha, const double *a,
                     const double *b, product_form form);

    /* out = inv(diagonal·I + a) without pivoting, with `work` the size of a pack. Returns a bit for
     * each lane that met a bad pivot and must be redone. NULL in the one-matrix kernel. */
    unsigned (*invert)(int n, double *out, double diagonal, const double *a, double *work);

    /* out = diagonal·I + alpha·a + beta·b. Any of them may be the same. */
    void (*combine)(int n, double *out, double diagonal, double alpha, const double *a, double beta,
                    const double *b);

    void (*transpose)(int n, double *out, const double *a);

    /* out = scale·(base + Σ weights[t]·shapes[t]), with a weight being one element of a pack and a
     * shape a plain real matrix. It takes MOST_SHAPES terms in a pass. */
    void (*assemble)(int n, double *out, double scale, const double *base, int terms,
                     const double *weights, const double *shapes);

    /* The largest row sum of |re| + |im| in any lane. */
    double (*norm)(int n, const double *a);

    /* Lane l of out = Σ weights[j·lanes + l] · (frequency j of `nodes`), over `count` frequencies
     * in consecutive packs. `rows`, a multiple of 8, counts the real vectors in one of them. */
    void (*interpolate)(size_t rows, double *out, const double *nodes, int count,
                        const double *weights);
    /* c += a·b on real packs, whose every element is one vector. A NULL `a` is the identity. */
    void (*add_real_product)(int n, double *c, const double *a, const double *b);

    /* Lane l of the real pack = scale·(base + the mean of two plain matrices), which lie `offset`
     * after one[l] and other[l]. `base` may be NULL, or else `one`. */
    void (*gather)(size_t size, double *out, double scale, const double *base,
                   const double *const *one, const double *const *other, size_t offset);

    /* Adds to each slot's mean and tilt, which are two vectors, as a source's are. NULL in the
     * one-matrix kernel. */
    void (*add_waves)(const wave_sum *sum, const double *factors, const double *sources,
                      double *slots);
} kernel;

extern const kernel kernel_lapack, kernel_baseline, kernel_avx2, kernel_avx512;

/* The SIMD kernels that this CPU can run, best first; NULL past the last. */
const kernel *kernel_available(int index);

/* The best of them, or the one that $TWISTLINE_ISA names. */
twl_status kernel_choose(const kernel **chosen, twl_error *error);

/* Sets OpenBLAS up, once; see blas.h. Call before a job allocates its own memory. */
void blas_prepare(void);

/* The same, but fails with TWL_NO_MEMORY if OpenBLAS has no room to work, where it would spin. */
twl_status blas_check(twl_error *error);

/* Subnormal numbers, 6000 dB down, would slow the kernels a hundredfold. Per thread. */
unsigned subnormals_off(void);
void subnormals_restore(unsigned saved);
