#include "field/symmetric.h"

#include "base/maths.h"
#include "linalg/blas.h"

#include <string.h>

enum {
    BLOCK = 8,  /* unknowns that are eliminated together, by the inverse of their corner */
    STRIP = 24, /* columns so few that a product may as well cover their upper triangle */
};

typedef struct {
    int width, size, count;
    double scale;
    const double *a, *b;
    double *c;
} product;

static int halfway(int from, int to) {
    return from + ((to - from) / 2 + BLOCK - 1) / BLOCK * BLOCK;
}

static void add_rectangle(const product *of, int top, int bottom, int left, int right) {
    const int rows = of->width * of->size;
    if (bottom > top && right > left)
        cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, of->width * (bottom - top),
                    right - left, of->count, of->scale, of->a + of->width * top, rows, of->b + left,
                    of->size, 1, of->c + (ptrdiff_t)left * rows + of->width * top, rows);
}

/* The columns from `left` to `right`, from the diagonal down to `bottom`. */
static void add_columns(const product *of, int left, int right, int bottom) {
    if (right - left <= STRIP) {
        add_rectangle(of, left, bottom, left, right);
    } else if (bottom > right) {
        add_columns(of, left, right, right);
        add_rectangle(of, right, bottom, left, right);
    } else {
        add_columns(of, left, halfway(left, right), bottom);
        add_columns(of, halfway(left, right), right, bottom);
    }
}

void symmetric_add(int width, int size, int count, const double *a, const double *b, double *c) {
    add_columns(&(product){width, size, count, 1, a, b, c}, 0, size, size);
}

void symmetric_add_through(int width, int size, int count, const double *middle, const double *b,
                           double *c, double *spare) {
    double *turned = spare + (ptrdiff_t)width * size * count;
    if (width == 1) {
        cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, size, count, count, 1, b, size,
                    middle, count, 0, turned, size);
    } else {
        cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, 2 * count, size, count, 1, middle,
                    2 * count, b, size, 0, spare, 2 * count);
        for (ptrdiff_t k = 0; k < count; k++)
            for (ptrdiff_t i = 0; i < size; i++)
                ((cplx *)turned)[k * size + i] = ((const cplx *)spare)[i * count + k];
    }
    symmetric_add(width, size, count, turned, b, c);
}

void symmetric_mirror(int width, int size, double *matrix) {
    for (ptrdiff_t j = 0; j < size; j++)
        for (ptrdiff_t i = j + 1; i < size; i++)
            for (int part = 0; part < width; part++)
                matrix[(i * size + j) * width + part] = matrix[(j * size + i) * width + part];
}

/* Gauss-Jordan, in place. A pivot of zero leaves the result infinite or NaN. */
static void invert_real(int count, double block[BLOCK][BLOCK]) {
    for (int p = 0; p < count; p++) {
        const double inverse = 1 / block[p][p];
        double row[BLOCK];
        block[p][p] = 1;
        for (int j = 0; j < BLOCK; j++)
            row[j] = block[p][j] * inverse;
        for (int i = 0; i < count; i++) {
            const double factor = block[i][p];
            block[i][p] = 0;
#pragma omp simd
            for (int j = 0; j < BLOCK; j++)
                block[i][j] -= factor * row[j];
        }
        memcpy(block[p], row, sizeof row);
    }
}

static void invert_complex(int count, double re[BLOCK][BLOCK], double im[BLOCK][BLOCK]) {
    for (int p = 0; p < count; p++) {
        const cplx pivot = CMPLX(re[p][p], im[p][p]), inverse = conj(pivot) / power_of(pivot);
        double row_re[BLOCK], row_im[BLOCK];
        re[p][p] = 1;
        im[p][p] = 0;
        for (int j = 0; j < BLOCK; j++) {
            row_re[j] = re[p][j] * creal(inverse) - im[p][j] * cimag(inverse);
            row_im[j] = re[p][j] * cimag(inverse) + im[p][j] * creal(inverse);
        }
        for (int i = 0; i < count; i++) {
            const double x = re[i][p], y = im[i][p];
            re[i][p] = im[i][p] = 0;
#pragma omp simd
            for (int j = 0; j < BLOCK; j++) {
                re[i][j] -= x * row_re[j] - y * row_im[j];
                im[i][j] -= x * row_im[j] + y * row_re[j];
            }
        }
        memcpy(re[p], row_re, sizeof row_re);
        memcpy(im[p], row_im, sizeof row_im);
    }
}

/* `inverse` has BLOCK entries to a column. */
static bool invert_corner(int width, int size, int count, const double *corner, double *inverse) {
    double parts[2][BLOCK][BLOCK] = {0}, sum = 0;
    for (int part = 0; part < width; part++)
        for (int j = 0; j < count; j++)
            for (int i = j; i < count; i++)
                parts[part][i][j] = parts[part][j][i] = corner[(j * size + i) * width + part];
    if (width == 1)
        invert_real(count, parts[0]);
    else
        invert_complex(count, parts[0], parts[1]);
    for (int part = 0; part < width; part++)
        for (int j = 0; j < count; j++) {
            sum += parts[part][j][j];
            for (int i = 0; i < count; i++)
                inverse[(j * BLOCK + i) * width + part] = parts[part][j][i];
        }
    return isfinite(sum);
}

/* The columns below the block go to `spare`, and those times its inverse take their place. A
 * complex column goes as itself and j times itself, and is replaced by a column of real parts and
 * one of imaginary parts. The complex product of the two is then a real one. */
static bool eliminate_block(int width, int size, int from, int to, double *matrix, double *spare) {
    const int count = to - from, below = size - to;
    const ptrdiff_t rows = (ptrdiff_t)width * size;
    double inverse[2 * BLOCK * BLOCK], *panel = matrix + from * rows + width * to,
                                       *kept = spare + from * rows * width + width * to;
    const bool regular = invert_corner(width, size, count, matrix + from * (rows + width), inverse);
    for (int j = 0; j < count; j++) {
        const double *column = panel + j * rows;
        double *copy =
            memcpy(kept + j * rows * width, column, sizeof(double) * (size_t)(width * below));
        for (int i = 0; width == 2 && i < 2 * below; i += 2) {
            copy[rows + i] = -column[i + 1];
            copy[rows + i + 1] = column[i];
        }
    }
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, width * below, count, width * count, 1,
                kept, (int)rows, inverse, width * BLOCK, 0, panel, (int)rows);
    /* The real parts move up within their column, and the imaginary parts wait beside it. */
    for (int j = 0; width == 2 && j < count; j++) {
        double *column = matrix + (from + j) * rows, *waiting = spare + symmetric_room(2, size, to);
        for (int i = to; i < size; i++) {
            waiting[i] = column[2 * i + 1];
            column[i] = column[2 * i];
        }
        memcpy(column + size + to, waiting + to, sizeof(double) * (size_t)below);
    }
    return regular;
}

/* Eliminates the unknowns from `from` to `to` in the columns up to `end`. */
static bool eliminate(int width, int size, int from, int to, int end, double *matrix,
                      double *spare) {
    const int middle = halfway(from, to);
    bool regular;
    if (to - from <= BLOCK) {
        regular = eliminate_block(width, size, from, to, matrix, spare);
    } else {
        regular = eliminate(width, size, from, middle, to, matrix, spare);
        regular &= eliminate(width, size, middle, to, to, matrix, spare);
    }
    const product update = {width,
                            size,
                            width * (to - from),
                            -1,
                            spare + symmetric_room(width, size, from),
                            matrix + (ptrdiff_t)from * width * size,
                            matrix};
    add_columns(&update, to, end, size);
    return regular;
}

bool symmetric_eliminate(int width, int size, int count, double *matrix, double *spare) {
    return !count || eliminate(width, size, 0, count, size, matrix, spare);
}

static void substitute(int size, int from, int to, int end, int sides, const double *matrix,
                       double *columns) {
    if (end > to)
        cblas_dgemm(CblasColMajor, CblasTrans, CblasNoTrans, to - from, sides, end - to, -1,
                    matrix + (ptrdiff_t)from * size + to, size, columns + to, size, 1,
                    columns + from, size);
    if (to - from > BLOCK) {
        substitute(size, halfway(from, to), to, to, sides, matrix, columns);
        substitute(size, from, halfway(from, to), to, sides, matrix, columns);
    }
}

void symmetric_substitute(int size, int count, const double *matrix, double *columns) {
    const int sides = size - count;
    memset(columns, 0, (size_t)size * (size_t)sides * sizeof(double));
    for (ptrdiff_t j = 0; j < sides; j++)
        columns[j * size + count + j] = 1;
    substitute(size, 0, count, size, sides, matrix, columns);
}
