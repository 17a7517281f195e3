#include "linalg/singular.h"

#include <string.h>

#define ZERO_PIVOT 1e-14 /* of the largest term: round-off */

/* What may drive a free unknown and count as nothing. A passive network couples to a mode by at
 * most the root of the mode's pivot, and the rest is room for the digits that a file prints. */
#define NO_DRIVE 1e-4

/* A solution this large is a drive divided by round-off. */
#define LARGEST_SOLUTION 1e11

static double size_of(cplx value) {
    return fabs(creal(value)) + fabs(cimag(value));
}

/* The largest size, and at least 1. A NaN gives NaN. */
static double scale_of(const cplx *values, int count) {
    double most = 1;
    for (int i = 0; i < count && !isnan(most); i++)
        if (!(size_of(values[i]) <= most))
            most = size_of(values[i]);
    return most;
}

static void swap_lines(cplx *first, cplx *second, int count, ptrdiff_t stride) {
    for (int i = 0; i < count; i++) {
        const cplx kept = first[i * stride];
        first[i * stride] = second[i * stride];
        second[i * stride] = kept;
    }
}

/* Makes m upper triangular as far as its rank, which it returns, and takes b along. Step k swapped
 * column k with columns[k]. */
static ptrdiff_t eliminate(int n, cplx *m, cplx *b, int width, int *columns, double zero) {
    for (ptrdiff_t k = 0; k < n; k++) {
        ptrdiff_t best = k * n + k;
        for (ptrdiff_t i = k; i < n; i++)
            for (ptrdiff_t j = k; j < n; j++)
                best = size_of(m[i * n + j]) > size_of(m[best]) ? i * n + j : best;
        if (size_of(m[best]) <= zero)
            return k;
        columns[k] = (int)(best % n);
        swap_lines(m + k * n, m + best / n * n, n, 1);
        swap_lines(b + k * width, b + best / n * width, width, 1);
        swap_lines(m + k, m + columns[k], n, n);
        for (ptrdiff_t i = k + 1; i < n; i++) {
            const cplx factor = m[i * n + k] / m[k * n + k];
            for (ptrdiff_t j = 0; j < n; j++)
                m[i * n + j] -= factor * m[k * n + j];
            for (ptrdiff_t j = 0; j < width; j++)
                b[i * width + j] -= factor * b[k * width + j];
        }
    }
    return n;
}

/* Follows eliminate. The rows of b from `rank` on are the values of the free unknowns. */
static void substitute(int n, const cplx *m, ptrdiff_t rank, cplx *b, int width,
                       const int *columns) {
    for (ptrdiff_t k = rank - 1; k >= 0; k--)
        for (ptrdiff_t j = 0; j < width; j++) {
            for (ptrdiff_t i = k + 1; i < rank; i++)
                b[k * width + j] -= m[k * n + i] * b[i * width + j];
            b[k * width + j] /= m[k * n + k];
        }
    for (ptrdiff_t k = rank - 1; k >= 0; k--)
        swap_lines(b + k * width, b + (ptrdiff_t)columns[k] * width, width, 1);
}

static cplx inner_product(int n, const cplx *a, const cplx *b, ptrdiff_t stride) {
    cplx sum = 0;
    for (ptrdiff_t i = 0; i < n; i++)
        sum += conj(a[i]) * b[i * stride];
    return sum;
}

/* An orthonormal basis of what an eliminated m leaves free, as n − rank rows. */
static void find_free_modes(int n, const cplx *m, ptrdiff_t rank, const int *columns, cplx *modes) {
    for (cplx *mode = modes; mode < modes + (n - rank) * n; mode += n) {
        const ptrdiff_t own = rank + (mode - modes) / n;
        for (ptrdiff_t i = 0; i < n; i++)
            mode[i] = i < rank ? -m[i * n + own] : i == own;
        substitute(n, m, rank, mode, 1, columns);
        for (const cplx *earlier = modes; earlier < mode; earlier += n) {
            const cplx shared = inner_product(n, earlier, mode, 1);
            for (int i = 0; i < n; i++)
                mode[i] -= shared * earlier[i];
        }
        const double length = sqrt(creal(inner_product(n, mode, mode, 1)));
        for (int i = 0; i < n; i++)
            mode[i] /= length;
    }
}

/* The free modes of a passive round trip are orthogonal to the rest. With P the projection on them,
 * `unbounded` is P·b, and the rest solves (m + P)·x = b − P·b. */
bool solve_with_resonance(int n, cplx *m, cplx *b, int width, double least_leak, cplx *unbounded,
                          int *columns) {
    const size_t square = (size_t)n * (size_t)n, bytes = (size_t)n * (size_t)width * sizeof(cplx);
    cplx *factors = m + square, *modes = factors + square;
    memcpy(factors, m, square * sizeof(cplx));
    memcpy(unbounded, b, bytes);
    const ptrdiff_t rank = eliminate(n, factors, b, width, columns, least_leak);
    if (rank == n) {
        substitute(n, factors, rank, b, width, columns);
        return false;
    }
    find_free_modes(n, factors, rank, columns, modes);
    memcpy(b, unbounded, bytes);
    memset(unbounded, 0, bytes);
    for (const cplx *mode = modes; mode < modes + (n - rank) * n; mode += n) {
        for (size_t i = 0; i < square; i++)
            m[i] += mode[i / (size_t)n] * conj(mode[i % (size_t)n]);
        for (ptrdiff_t j = 0; j < width; j++) {
            const cplx drive = inner_product(n, mode, b + j, width);
            for (ptrdiff_t i = 0; i < n; i++) {
                unbounded[i * width + j] += drive * mode[i];
                b[i * width + j] -= drive * mode[i];
            }
        }
    }
    substitute(n, m, eliminate(n, m, b, width, columns, 0), b, width, columns);
    return true;
}

/* Leaves the solution in with->inverse, if there is one. */
static bool solve_lane(algebra *with, int lane, double diagonal, const double *a, const double *rhs,
                       bool transposed) {
    const int n = with->n, lanes = with->kernel->lanes;
    cplx *m = with->factors, *b = with->inverse;
    for (int i = 0; i < n * n; i++) {
        const size_t from = (size_t)(transposed ? i % n * n + i / n : i);
        m[i] = lane_get(a, lanes, from, lane) + (i % (n + 1) ? 0 : diagonal);
        b[i] = lane_get(rhs, lanes, from, lane);
    }
    const double scale = scale_of(m, n * n), drive = scale_of(b, n * n);
    if (!isfinite(scale + drive))
        return false;
    const ptrdiff_t rank = eliminate(n, m, b, n, with->pivots, ZERO_PIVOT * scale);
    for (ptrdiff_t i = rank * n; i < (ptrdiff_t)n * n; i++) {
        if (size_of(b[i]) > NO_DRIVE * drive)
            return false;
        b[i] = 0;
    }
    substitute(n, m, rank, b, n, with->pivots);
    return scale_of(b, n * n) < LARGEST_SOLUTION;
}

/* NULL stores NaN. */
static void store_lane(const algebra *with, double *x, int lane, const cplx *values) {
    for (size_t i = 0; i < (size_t)with->n * (size_t)with->n; i++)
        lane_set(x, with->kernel->lanes, i, lane, values ? values[i] : CMPLX(NAN, NAN));
}

unsigned lanes_solve(algebra *with, unsigned lanes, double *x, double diagonal, const double *a,
                     const double *b) {
    unsigned unsolved = 0;
    for (int lane = 0; lanes >> lane; lane++)
        if (lanes >> lane & 1) {
            const bool solved = solve_lane(with, lane, diagonal, a, b, false);
            store_lane(with, x, lane, solved ? with->inverse : NULL);
            unsolved |= (unsigned)!solved << lane;
        }
    return unsolved;
}

/* c·x is the same for all solutions if the rows of c are sums of the system's rows. */
unsigned lanes_undetermined(algebra *with, unsigned lanes, double *x, double diagonal,
                            const double *a, const double *c) {
    unsigned undetermined = 0;
    for (int lane = 0; lanes >> lane; lane++)
        if (lanes >> lane & 1 && !solve_lane(with, lane, diagonal, a, c, true)) {
            store_lane(with, x, lane, NULL);
            undetermined |= 1U << lane;
        }
    return undetermined;
}
