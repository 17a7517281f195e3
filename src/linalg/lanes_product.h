/* Matrix products in the lanes. */
#pragma once

#include "linalg/lanes_elementwise.h"

#define ALWAYS_INLINE static inline __attribute__((always_inline))

enum { TILE_COLUMNS = 2 };

/* c = d + alpha·a·b on parts of matrices; steps are in elements. */
typedef struct {
    element *c;
    const element *d, *a, *b;
    ptrdiff_t c_row, a_row, b_row;
    int depth;
    double alpha;
    bool symmetric;
} product;

/* Over i and j, unrolled. */
#define FOR_TILE()                                                                                 \
    _Pragma("GCC unroll 4") for (int i = 0; i < rows; i++)                                         \
        _Pragma("GCC unroll 4") for (int j = 0; j < columns; j++)

/* The sums stay in registers, since `rows` and `columns` are constants wherever this is inlined. */
ALWAYS_INLINE void tile(const product *p, int top, int left, int rows, int columns) {
    vector re[TILE_ROWS][TILE_COLUMNS] = {{{0}}}, im[TILE_ROWS][TILE_COLUMNS] = {{{0}}};
    const ptrdiff_t corner = top * p->c_row + left;
    const bool plain = p->alpha == 1;
    if (plain && p->d)
        FOR_TILE () {
            re[i][j] = p->d[corner + i * p->c_row + j].re;
            im[i][j] = p->d[corner + i * p->c_row + j].im;
        }
    const element *a = p->a + top * p->a_row, *b = p->b + left;
#pragma GCC unroll 4
    for (int k = 0; k < p->depth; k++, a++, b += p->b_row) {
#pragma GCC unroll 4
        for (int i = 0; i < rows; i++) {
            const vector a_re = a[i * p->a_row].re, a_im = a[i * p->a_row].im;
#pragma GCC unroll 4
            for (int j = 0; j < columns; j++) {
                const vector b_re = b[j].re, b_im = b[j].im;
                re[i][j] += a_re * b_re;
                im[i][j] += a_re * b_im;
                re[i][j] -= a_im * b_im;
                im[i][j] += a_im * b_re;
            }
        }
    }
    if (!plain && p->d)
        FOR_TILE () {
            re[i][j] = p->d[corner + i * p->c_row + j].re + p->alpha * re[i][j];
            im[i][j] = p->d[corner + i * p->c_row + j].im + p->alpha * im[i][j];
        }
    else if (!plain)
        FOR_TILE () {
            re[i][j] *= p->alpha;
            im[i][j] *= p->alpha;
        }
    FOR_TILE () {
        p->c[corner + i * p->c_row + j].re = re[i][j];
        p->c[corner + i * p->c_row + j].im = im[i][j];
    }
    if (p->symmetric)
        FOR_TILE () {
            if (top + i > left + j) {
                p->c[(left + j) * p->c_row + top + i].re = re[i][j];
                p->c[(left + j) * p->c_row + top + i].im = im[i][j];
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

/* A band of rows of a stays in the first cache while b streams past it. Of a symmetric result only
 * the tiles up to the diagonal are computed; they write their own mirror images. */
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
                                  const double *b, product_form form, bool inlined) {
    const product p = {
        (element *)c, (const element *)d, (const element *)a, (const element *)b, n, n, n, n,
        alpha,        form == SYMMETRIC};
    if (inlined)
        tiles(&p, n, n);
    else
        any_product(p, n, n);
}

static void multiply(int n, double *c, const double *d, double alpha, const double *a,
                     const double *b, product_form form) {
    /* For a quad, loops and addressing would cost as much as the arithmetic. */
    if (n == 4 && form == GENERAL && alpha == 1)
        square_product(4, c, d, 1, a, b, GENERAL, true);
    else if (n == 4 && form == GENERAL)
        square_product(4, c, d, alpha, a, b, GENERAL, true);
    else if (n == 4 && form == SYMMETRIC)
        square_product(4, c, d, alpha, a, b, SYMMETRIC, true);
    else
        square_product(n, c, d, alpha, a, b, form, false);
}
