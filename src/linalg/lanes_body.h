/* Products and inverses in the lanes: the one body that is compiled for every instruction set.
 * The including file defines LANES, and TILE_ROWS (2 or 4) to suit its count of registers. */
#pragma once

#include "linalg/lanes_elementwise.h"

#define ALWAYS_INLINE static inline __attribute__((always_inline))

enum { TILE_COLUMNS = 2 };

/* Without pivoting, elimination is trusted only while pivots stay this near the matrix's scale. */
#define PIVOT_RANGE 64.0

/* c = d + alpha·a·b on parts of matrices; steps are in elements. */
typedef struct {
    element *c;
    const element *d, *a, *b;
    ptrdiff_t c_row, a_row, a_column, b_row, b_column;
    int depth;
    double alpha;
    bool symmetric;
} product;

/* The sums stay in registers, since `rows` and `columns` are constants wherever this is inlined. */
ALWAYS_INLINE void tile(const product *p, int top, int left, int rows, int columns) {
    vector re[TILE_ROWS][TILE_COLUMNS] = {{{0}}}, im[TILE_ROWS][TILE_COLUMNS] = {{{0}}};
    const element *a = p->a + top * p->a_row, *b = p->b + left * p->b_column;
    for (int k = 0; k < p->depth; k++, a += p->a_column, b += p->b_row) {
#pragma GCC unroll 4
        for (int i = 0; i < rows; i++) {
            const vector a_re = a[i * p->a_row].re, a_im = a[i * p->a_row].im;
#pragma GCC unroll 4
            for (int j = 0; j < columns; j++) {
                const vector b_re = b[j * p->b_column].re, b_im = b[j * p->b_column].im;
                re[i][j] += a_re * b_re;
                im[i][j] += a_re * b_im;
                re[i][j] -= a_im * b_im;
                im[i][j] += a_im * b_re;
            }
        }
    }
#pragma GCC unroll 4
    for (int i = 0; i < rows; i++)
#pragma GCC unroll 4
        for (int j = 0; j < columns; j++) {
            const ptrdiff_t at = (top + i) * p->c_row + left + j;
            if (p->d) {
                p->c[at].re = p->d[at].re + p->alpha * re[i][j];
                p->c[at].im = p->d[at].im + p->alpha * im[i][j];
            } else {
                p->c[at].re = p->alpha * re[i][j];
                p->c[at].im = p->alpha * im[i][j];
            }
        }
}

ALWAYS_INLINE void tile_of_height(const product *p, int top, int left, int rows, int columns) {
    if (rows == TILE_ROWS)
        tile(p, top, left, TILE_ROWS, columns);
#if TILE_ROWS > 2
    else if (rows == 3)
        tile(p, top, left, 3, columns);
    else if (rows == 2)
        tile(p, top, left, 2, columns);
#endif
    else
        tile(p, top, left, 1, columns);
}

/* A band of rows of a stays in the first cache while b streams past it. */
ALWAYS_INLINE void tiles(const product *p, int rows, int columns) {
    for (int band = 0; band < rows; band += TILE_ROWS) {
        const int bottom = band + TILE_ROWS < rows ? band + TILE_ROWS : rows;
        const int right = p->symmetric ? bottom : columns;
        for (int left = 0; left < right; left += TILE_COLUMNS) {
            const int top = p->symmetric && left > band ? left : band;
            if (left + TILE_COLUMNS <= right)
                tile_of_height(p, top, left, bottom - top, TILE_COLUMNS);
            else
                tile_of_height(p, top, left, bottom - top, 1);
        }
    }
}

static void any_product(product p, int rows, int columns) {
    tiles(&p, rows, columns);
}

ALWAYS_INLINE void square_product(int n, double *c, const double *d, double alpha, const double *a,
                                  const double *b, unsigned form, bool inlined) {
    const bool flip_a = form & TRANSPOSE_A, flip_b = form & TRANSPOSE_B;
    const product p = {
        (element *)c,   (const element *)d, (const element *)a, (const element *)b, n,
        flip_a ? 1 : n, flip_a ? n : 1,     flip_b ? 1 : n,     flip_b ? n : 1,     n,
        alpha,          form & SYMMETRIC};
    if (inlined)
        tiles(&p, n, n);
    else
        any_product(p, n, n);
    if (p.symmetric)
        for (int i = 1; i < n; i++)
            for (int j = 0; j < i; j++)
                p.c[j * n + i] = p.c[i * n + j];
}

static void multiply(int n, double *c, const double *d, double alpha, const double *a,
                     const double *b, unsigned form) {
    /* For a quad, loops and addressing would cost as much as the arithmetic. */
    if (n == 4 && form == 0)
        square_product(4, c, d, alpha, a, b, 0, true);
    else if (n == 4 && form == SYMMETRIC)
        square_product(4, c, d, alpha, a, b, SYMMETRIC, true);
    else
        square_product(n, c, d, alpha, a, b, form, false);
}

ALWAYS_INLINE element times(element x, element y) {
    return (element){x.re * y.re - x.im * y.im, x.re * y.im + x.im * y.re};
}

/* Sums of |pivot|² and of its inverse, which the extremes dominate. */
typedef struct {
    vector most, most_inverse;
} pivot_record;

/* Gauss-Jordan in place. */
ALWAYS_INLINE void eliminate(int n, element *m, ptrdiff_t row, pivot_record *pivots) {
#pragma GCC unroll 4
    for (int k = 0; k < n; k++) {
        element *pivot_row = m + k * row;
        const element pivot = pivot_row[k];
        const vector power = pivot.re * pivot.re + pivot.im * pivot.im, inverse = 1 / power;
        pivots->most += power;
        pivots->most_inverse += inverse;
        const element reciprocal = {pivot.re * inverse, -pivot.im * inverse};
#pragma GCC unroll 4
        for (int j = 0; j < n; j++)
            pivot_row[j] = j == k ? reciprocal : times(pivot_row[j], reciprocal);
#pragma GCC unroll 4
        for (int i = 0; i < n; i++) {
            if (i == k)
                continue;
            element *target = m + i * row;
            const element factor = target[k];
            target[k] = (element){{0}, {0}};
#pragma GCC unroll 4
            for (int j = 0; j < n; j++) {
                const element x = pivot_row[j];
                target[j].re = target[j].re - factor.re * x.re + factor.im * x.im;
                target[j].im = target[j].im - factor.re * x.im - factor.im * x.re;
            }
        }
    }
}

/* Inverts [A B; C D] in place through the Schur complement, so that most work is in products. */
static void invert_part(int n, element *m, ptrdiff_t row, element *work, pivot_record *pivots) {
    if (n == 4) {
        eliminate(4, m, row, pivots);
        return;
    }
    if (n < 4) {
        eliminate(n, m, row, pivots);
        return;
    }
    const int p = (n + 7) / 8 * 4, q = n - p;
    element *a = m, *b = m + p, *c = m + p * row, *d = c + p;
    element *ab = work, *ca = work + (ptrdiff_t)p * q;
    invert_part(p, a, row, work, pivots);
    any_product((product){ab, NULL, a, b, q, row, 1, row, 1, p, 1, false}, p, q);
    any_product((product){ca, NULL, c, a, p, row, 1, row, 1, p, 1, false}, q, p);
    any_product((product){d, d, c, ab, row, row, 1, q, 1, p, -1, false}, q, q);
    invert_part(q, d, row, ca + (ptrdiff_t)p * q, pivots);
    any_product((product){b, NULL, ab, d, row, q, 1, row, 1, q, -1, false}, p, q);
    any_product((product){c, NULL, d, ca, row, row, 1, p, 1, q, -1, false}, q, p);
    any_product((product){a, a, b, ca, row, row, 1, p, 1, q, -1, false}, p, p);
}

static unsigned invert(int n, double *out, const double *a, double *work) {
    element *m = (element *)out;
    vector power = {0};
    for (int i = 0; i < n; i++) {
        vector re = {0}, im = {0};
        for (int j = 0; j < n; j++) {
            const element x = m[i * n + j] = ((const element *)a)[i * n + j];
            re += x.re * x.re;
            im += x.im * x.im;
        }
        power += re + im;
    }
    pivot_record pivots = {{0}, {0}};
    invert_part(n, m, n, (element *)work, &pivots);
    /* Both ratios are 1 for a multiple of the identity. A NaN fails the comparison too. */
    const vector spread = pivots.most / power + pivots.most_inverse * power / (double)(n * n);
    unsigned bad = 0;
    for (int l = 0; l < LANES; l++)
        bad |= (unsigned)!(spread[l] < PIVOT_RANGE * PIVOT_RANGE) << l;
    return bad;
}

#define LANES_KERNEL(name, largest)                                                                \
    { name, LANES, largest, multiply, invert, combine, transpose, assemble, norm, interpolate }
