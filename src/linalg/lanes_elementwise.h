/* The operations of a kernel that work element by element. The including file defines LANES. */
#pragma once

#include "linalg/kernel.h"

#include <stdint.h>

#if LANES == 1
typedef double vector;
#define LANE(v, l) (v)

static inline vector magnitude(vector x) {
    return __builtin_fabs(x);
}

static inline vector larger(vector x, vector y) {
    return x > y ? x : y;
}
#else
typedef double vector __attribute__((vector_size(8 * LANES), may_alias));
typedef int64_t vector_bits __attribute__((vector_size(8 * LANES)));
#define LANE(v, l) ((v)[l])

static inline vector magnitude(vector x) {
    return (vector)((vector_bits)x & INT64_MAX);
}

static inline vector larger(vector x, vector y) {
    const vector_bits first = (vector_bits)(x > y);
    return (vector)(((vector_bits)x & first) | ((vector_bits)y & ~first));
}
#endif

typedef struct {
    vector re, im;
} __attribute__((may_alias)) element;

static inline vector size_of(element x) {
    return magnitude(x.re) + magnitude(x.im);
}

static void combine(int n, double *out, double diagonal, double alpha, const double *a, double beta,
                    const double *b) {
    element *z = (element *)out;
    const element *x = (const element *)a, *y = (const element *)b;
    for (int i = 0; i < n * n; i++)
        z[i] = (element){alpha * x[i].re + beta * y[i].re, alpha * x[i].im + beta * y[i].im};
    if (diagonal != 0)
        for (int i = 0; i < n * n; i += n + 1)
            z[i].re += diagonal;
}

static void transpose(int n, double *out, const double *a) {
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
            ((element *)out)[i * n + j] = ((const element *)a)[j * n + i];
}

/* `terms` is a constant wherever this is inlined, so the weights stay in registers. */
static inline __attribute__((always_inline)) void assemble_terms(int size, double *out,
                                                                 double scale, const double *base,
                                                                 int terms, const double *weights,
                                                                 const double *shapes) {
    vector re[MOST_SHAPES], im[MOST_SHAPES];
#pragma GCC unroll 4
    for (int t = 0; t < terms; t++) {
        re[t] = scale * ((const element *)weights)[t].re;
        im[t] = scale * ((const element *)weights)[t].im;
    }
    for (int i = 0; i < size; i++) {
        vector x = scale * ((const element *)base)[i].re, y = scale * ((const element *)base)[i].im;
#pragma GCC unroll 4
        for (int t = 0; t < terms; t++) {
            x += re[t] * shapes[t * size + i];
            y += im[t] * shapes[t * size + i];
        }
        ((element *)out)[i].re = x;
        ((element *)out)[i].im = y;
    }
}

static void assemble(int n, double *out, double scale, const double *base, int terms,
                     const double *weights, const double *shapes) {
    for (; terms > MOST_SHAPES; terms -= MOST_SHAPES, base = out) {
        assemble_terms(n * n, out, 1, base, MOST_SHAPES, weights, shapes);
        weights += 2 * LANES * MOST_SHAPES;
        shapes += MOST_SHAPES * n * n;
    }
    if (terms == 0)
        assemble_terms(n * n, out, scale, base, 0, weights, shapes);
    else if (terms == 1)
        assemble_terms(n * n, out, scale, base, 1, weights, shapes);
    else if (terms == 2)
        assemble_terms(n * n, out, scale, base, 2, weights, shapes);
    else
        assemble_terms(n * n, out, scale, base, MOST_SHAPES, weights, shapes);
}

static double norm(int n, const double *a) {
    const element *x = (const element *)a;
    vector most = {0};
    for (int i = 0; i < n; i++) {
        vector sum = {0};
        for (int j = 0; j < n; j++)
            sum += size_of(x[i * n + j]);
        most = larger(most, sum);
    }
    double result = 0;
    for (int l = 0; l < LANES; l++)
        result = LANE(most, l) > result ? LANE(most, l) : result;
    return result;
}

static void interpolate(size_t rows, double *out, const double *nodes, int count,
                        const double *weights) {
    enum { TILE = 8 };
    for (size_t row = 0; row < rows; row += TILE) {
        vector sum[TILE] = {0};
        const vector *weight = (const vector *)weights;
        for (size_t first = 0; first < (size_t)count; first += LANES) {
            const double *values = nodes + first * rows + row * LANES;
#pragma GCC unroll 8
            for (int l = 0; l < LANES; l++, weight++)
#pragma GCC unroll 8
                for (int r = 0; r < TILE; r++)
                    sum[r] += *weight * values[r * LANES + l];
        }
#pragma GCC unroll 8
        for (int r = 0; r < TILE; r++)
            ((vector *)out)[row + (size_t)r] = sum[r];
    }
}

static void add_real(int n, double *c, const double *b) {
    for (int i = 0; i < n * n; i++)
        ((vector *)c)[i] += ((const vector *)b)[i];
}

#define RIFFLE_2(from) (from), LANES + (from)
#if LANES == 2
#define RIFFLE(from) RIFFLE_2(from)
#elif LANES == 4
#define RIFFLE(from) RIFFLE_2(from), RIFFLE_2((from) + 1)
#else
#define RIFFLE(from)                                                                               \
    RIFFLE_2(from), RIFFLE_2((from) + 1), RIFFLE_2((from) + 2), RIFFLE_2((from) + 3)
#endif

/* Rows become columns: each round deals the lanes of two rows out in turn, as in a riffle shuffle.
 */
static inline __attribute__((always_inline)) void turn_square(vector *rows) {
#if LANES == 1
    (void)rows;
#else
#pragma GCC unroll 3
    for (int round = 1; round < LANES; round *= 2) {
        vector dealt[LANES];
#pragma GCC unroll 4
        for (int i = 0; i < LANES / 2; i++) {
            dealt[2 * i] = __builtin_shufflevector(rows[i], rows[i + LANES / 2], RIFFLE(0));
            dealt[2 * i + 1] =
                __builtin_shufflevector(rows[i], rows[i + LANES / 2], RIFFLE(LANES / 2));
        }
#pragma GCC unroll 8
        for (int i = 0; i < LANES; i++)
            rows[i] = dealt[i];
    }
#endif
}

static void gather(size_t size, double *out, double scale, const double *base,
                   const double *const *one, const double *const *other, size_t offset) {
    vector *to = (vector *)out;
    size_t done = 0;
    for (; one && done + LANES <= size; done += LANES) {
        vector rows[LANES], second;
#pragma GCC unroll 8
        for (int l = 0; l < LANES; l++) {
            __builtin_memcpy(&rows[l], one[l] + offset + done, sizeof(vector));
            __builtin_memcpy(&second, other[l] + offset + done, sizeof(vector));
            rows[l] += second;
        }
        turn_square(rows);
#pragma GCC unroll 8
        for (int l = 0; l < LANES; l++)
            to[done + (size_t)l] = scale * (0.5 * rows[l] + (base ? base[done + (size_t)l] : 0));
    }
    for (; done < size; done++) {
        vector sum = {0};
        for (int l = 0; one && l < LANES; l++)
            LANE(sum, l) = one[l][offset + done] + other[l][offset + done];
        to[done] = scale * (0.5 * sum + (base ? base[done] : 0));
    }
}
