/* Real matrices in the lanes: a real pack has one vector for each element. */
#pragma once

#include "linalg/lanes_product.h"

enum { REAL_COLUMNS = 4 };

ALWAYS_INLINE void real_tile(int n, vector *c, const vector *a, const vector *b, int rows,
                             int columns) {
    vector sum[TILE_ROWS][REAL_COLUMNS];
    FOR_TILE () {
        sum[i][j] = c[i * n + j];
    }
#pragma GCC unroll 4
    for (int k = 0; k < n; k++, a++, b += n)
        FOR_TILE () {
            sum[i][j] += a[i * n] * b[j];
        }
    FOR_TILE () {
        c[i * n + j] = sum[i][j];
    }
}

ALWAYS_INLINE void real_band(int n, vector *c, const vector *a, const vector *b, int rows) {
    int left = 0;
    for (; left + REAL_COLUMNS <= n; left += REAL_COLUMNS)
        real_tile(n, c + left, a, b + left, rows, REAL_COLUMNS);
    if (n & 2)
        real_tile(n, c + left, a, b + left, rows, 2);
    if (n & 1)
        real_tile(n, c + n - 1, a, b + n - 1, rows, 1);
}

ALWAYS_INLINE void real_product(int n, vector *c, const vector *a, const vector *b) {
    int top = 0;
    for (; top + TILE_ROWS <= n; top += TILE_ROWS)
        real_band(n, c + top * n, a + top * n, b, TILE_ROWS);
    if (TILE_ROWS > 2 && n & 2)
        real_band(n, c + top * n, a + top * n, b, 2);
    if (n & 1)
        real_band(n, c + (n - 1) * n, a + (n - 1) * n, b, 1);
}

static void add_real_product(int n, double *c, const double *a, const double *b) {
    if (!a)
        add_real(n, c, b);
    else if (n == 4)
        real_product(4, (vector *)c, (const vector *)a, (const vector *)b);
    else if (n == 8)
        real_product(8, (vector *)c, (const vector *)a, (const vector *)b);
    else
        real_product(n, (vector *)c, (const vector *)a, (const vector *)b);
}
