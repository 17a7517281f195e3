/* Matrix inverses in the lanes, which cannot pivot one by one and so report bad pivots. */
#pragma once

#include "linalg/lanes_product.h"

/* Without pivoting, elimination is trusted only while pivots stay this near the matrix's scale. */
#define PIVOT_RANGE 64.0

ALWAYS_INLINE element product_of(element x, element y) {
    return (element){x.re * y.re - x.im * y.im, x.re * y.im + x.im * y.re};
}

/* Pivots are 2 × 2 squares, which halves the divisions that everything else must wait for. Their
 * sizes are recorded as sums of |entry|², of the squares and of their inverses. */
typedef struct {
    vector size, inverse_size;
} pivot_record;

typedef struct {
    element at[2][2];
} square;

ALWAYS_INLINE vector squared(element x) {
    return x.re * x.re + x.im * x.im;
}

/* sum + sign·x·y */
ALWAYS_INLINE element add_product(element sum, int sign, element x, element y) {
    if (sign > 0)
        return (element){sum.re + x.re * y.re - x.im * y.im, sum.im + x.re * y.im + x.im * y.re};
    return (element){sum.re - x.re * y.re + x.im * y.im, sum.im - x.re * y.im - x.im * y.re};
}

/* Over i and j, unrolled. */
#define FOR_SQUARE()                                                                               \
    _Pragma("GCC unroll 2") for (int i = 0; i < 2; i++)                                            \
        _Pragma("GCC unroll 2") for (int j = 0; j < 2; j++)

/* sum + sign·x·y; `sum` may be NULL */
ALWAYS_INLINE square square_update(const square *sum, int sign, const square *x, const square *y) {
    square out;
    FOR_SQUARE () {
        const element first =
            add_product(sum ? sum->at[i][j] : (element){{0}, {0}}, sign, x->at[i][0], y->at[0][j]);
        out.at[i][j] = add_product(first, sign, x->at[i][1], y->at[1][j]);
    }
    return out;
}

ALWAYS_INLINE square square_load(const element *m, ptrdiff_t row) {
    square out;
    FOR_SQUARE () {
        out.at[i][j] = (element){m[i * row + j].re, m[i * row + j].im};
    }
    return out;
}

ALWAYS_INLINE void square_store(element *m, ptrdiff_t row, square x) {
    FOR_SQUARE () {
        m[i * row + j].re = x.at[i][j].re;
        m[i * row + j].im = x.at[i][j].im;
    }
}

ALWAYS_INLINE element reciprocal(element x, pivot_record *pivots) {
    const vector inverse = 1 / squared(x);
    pivots->size += squared(x);
    pivots->inverse_size += inverse;
    return (element){x.re * inverse, -x.im * inverse};
}

ALWAYS_INLINE square square_inverse(square x, pivot_record *pivots) {
    const element a = x.at[0][0], b = x.at[0][1], c = x.at[1][0], d = x.at[1][1];
    const element determinant = add_product(product_of(a, d), -1, b, c);
    const vector size = (squared(a) + squared(b)) + (squared(c) + squared(d)),
                 inverse = 1 / squared(determinant);
    pivots->size += size;
    pivots->inverse_size += size * inverse;
    const element plus = {determinant.re * inverse, -determinant.im * inverse},
                  minus = {-plus.re, -plus.im};
    return (square){
        {{product_of(d, plus), product_of(b, minus)}, {product_of(c, minus), product_of(a, plus)}}};
}

/* The steps of invert_part, in registers. */
ALWAYS_INLINE void invert_four(element *m, ptrdiff_t row, pivot_record *pivots) {
    const square a = square_inverse(square_load(m, row), pivots);
    const square b = square_load(m + 2, row), c = square_load(m + 2 * row, row);
    const square ab = square_update(NULL, 1, &a, &b);
    square d = square_load(m + 2 * row + 2, row);
    d = square_inverse(square_update(&d, -1, &c, &ab), pivots);
    square_store(m + 2 * row + 2, row, d);
    const square ca = square_update(NULL, 1, &c, &a);
    square_store(m + 2 * row, row, square_update(NULL, -1, &d, &ca));
    const square upper = square_update(NULL, -1, &ab, &d);
    square_store(m + 2, row, upper);
    square_store(m, row, square_update(&a, -1, &upper, &ca));
}

/* Inverts [A B; C D] in place through the Schur complement, so that most work is in products. */
static void invert_part(int n, element *m, ptrdiff_t row, element *work, pivot_record *pivots) {
    if (n == 4)
        invert_four(m, row, pivots);
    else if (n == 2)
        square_store(m, row, square_inverse(square_load(m, row), pivots));
    else if (n == 1)
        *m = reciprocal(*m, pivots);
    if (n <= 2 || n == 4)
        return;
    const int p = n == 3 ? 2 : (n + 7) / 8 * 4, q = n - p;
    element *a = m, *b = m + p, *c = m + p * row, *d = c + p;
    element *ab = work, *ca = work + (ptrdiff_t)p * q;
    invert_part(p, a, row, work, pivots);
    any_product((product){ab, NULL, a, b, q, row, row, p, 1, false}, p, q);
    any_product((product){ca, NULL, c, a, p, row, row, p, 1, false}, q, p);
    any_product((product){d, d, c, ab, row, row, q, p, -1, false}, q, q);
    invert_part(q, d, row, ca + (ptrdiff_t)p * q, pivots);
    any_product((product){b, NULL, ab, d, row, q, row, q, -1, false}, p, q);
    any_product((product){c, NULL, d, ca, row, row, p, q, -1, false}, q, p);
    any_product((product){a, a, b, ca, row, row, p, q, -1, false}, p, p);
}

ALWAYS_INLINE unsigned invert_sized(int n, element *m, double diagonal, const element *a,
                                    element *work) {
    vector re = {0}, im = {0};
#pragma GCC unroll 4
    for (int i = 0; i < n; i++) {
        vector row_re = {0}, row_im = {0};
#pragma GCC unroll 4
        for (int j = 0; j < n; j++) {
            element x = {a[i * n + j].re, a[i * n + j].im};
            if (i == j)
                x.re += diagonal;
            m[i * n + j].re = x.re;
            m[i * n + j].im = x.im;
            row_re += x.re * x.re;
            row_im += x.im * x.im;
        }
        re += row_re;
        im += row_im;
    }
    pivot_record pivots = {{0}, {0}};
    if (n == 4)
        invert_four(m, n, &pivots);
    else
        invert_part(n, m, n, work, &pivots);
    /* Each term equals `size` for a multiple of the identity. A NaN fails the comparison too. */
    const vector size = re + im,
                 spread = pivots.size + pivots.inverse_size * size * size * (1.0 / (n * n));
    const vector_bits good = (vector_bits)(spread < PIVOT_RANGE * PIVOT_RANGE * size);
    int64_t all = -1;
    for (int l = 0; l < LANES; l++)
        all &= good[l];
    unsigned bad = 0;
    for (int l = 0; !all && l < LANES; l++)
        bad |= (unsigned)!good[l] << l;
    return bad;
}

static unsigned invert(int n, double *out, double diagonal, const double *a, double *work) {
    if (n == 4)
        return invert_sized(4, (element *)out, diagonal, (const element *)a, (element *)work);
    return invert_sized(n, (element *)out, diagonal, (const element *)a, (element *)work);
}
