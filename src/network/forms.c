#include "network/forms.h"

#include "linalg/singular.h"

#include <string.h>

/* An inverse this large, of a matrix whose terms were about 1, comes from the last digits that a
 * file prints, and is not a value. */
#define LARGEST_INVERSE 1e11

twl_status converter_open(converter *with, int ports, twl_error *error) {
    *with = (converter){.ports = ports};
    with->full = algebra_make(&with->memory, &kernel_lapack, ports);
    with->half = algebra_make(&with->memory, &kernel_lapack, (ports + 1) / 2);
    for (size_t i = 0; i < COUNT_OF(with->spare); i++)
        with->spare[i] = decomposed_make(&with->memory, &with->half);
    with->matrix = (cplx *)algebra_packs(&with->memory, &with->full, 1);
    with->other = (cplx *)algebra_packs(&with->memory, &with->full, 1);
    return with->memory.failed ? FAIL_MEMORY(error) : TWL_OK;
}

void converter_close(converter *with) {
    arena_free(&with->memory);
}

bool all_finite(const cplx *values, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (!isfinite(creal(values[i])) || !isfinite(cimag(values[i])))
            return false;
    return true;
}

double largest_magnitude(const cplx *values, size_t count) {
    double most = 0;
    for (size_t i = 0; i < count; i++)
        if (!(fabs(creal(values[i])) + fabs(cimag(values[i])) <= most))
            most = all_finite(values + i, 1) ? fmax(most, cabs(values[i])) : INFINITY;
    return most;
}

static size_t elements(const converter *with) {
    return with->full.size / 2;
}

static int quadrant_index(int ports, int row, int column) {
    const int n = ports / 2;
    return ((row / n * 2 + column / n) * n + row % n) * n + column % n;
}

void split_matrix(int ports, const int *order, const cplx *full, cplx *quadrants) {
    for (int i = 0; i < ports; i++)
        for (int j = 0; j < ports; j++)
            quadrants[quadrant_index(ports, i, j)] =
                full[order ? order[i] * ports + order[j] : i * ports + j];
}

void join_matrix(int ports, const int *order, const cplx *quadrants, cplx *full) {
    for (int i = 0; i < ports; i++)
        for (int j = 0; j < ports; j++)
            full[order ? order[i] * ports + order[j] : i * ports + j] =
                quadrants[quadrant_index(ports, i, j)];
}

/* inverse = inv(I + sign·m) */
static bool invert_beside_identity(algebra *full, double *inverse, double sign, const double *m) {
    pack_scale(full, full->scratch[1], 0, sign, m);
    return !pack_invert(full, inverse, 1, full->scratch[1]) &&
           pack_norm(full, inverse) < LARGEST_INVERSE;
}

/* Equation 3: m becomes inv(I + sign·m)·(I − sign·m). */
static bool cayley(converter *with, cplx *matrix, double sign) {
    algebra *full = &with->full;
    double *m = (double *)matrix;
    const bool exists = invert_beside_identity(full, full->scratch[0], sign, m);
    pack_scale(full, full->scratch[1], 1, -sign, m);
    pack_multiply(full, m, full->scratch[0], full->scratch[1]);
    return exists && all_finite(matrix, elements(with));
}

bool converter_from_hybrid(converter *with, cplx *matrix, const int signs[2]) {
    const bool exists = cayley(with, matrix, 1);
    for (size_t i = 0; i < elements(with); i++)
        matrix[i] *= -signs[i / (size_t)with->ports % 2];
    return exists;
}

static bool change_full(converter *with, cplx *matrix, twl_form from, twl_form to) {
    if (from == TWL_S)
        return cayley(with, matrix, to == TWL_Z ? -1 : 1);
    if (to == TWL_S)
        return converter_from_hybrid(with, matrix, from == TWL_Z ? (int[]){1, 1} : (int[]){-1, -1});
    algebra *full = &with->full;
    pack_copy(full, full->scratch[0], (double *)matrix, 1);
    return !pack_invert(full, (double *)matrix, 0, full->scratch[0]) &&
           pack_norm(full, (double *)matrix) * pack_norm(full, full->scratch[0]) < LARGEST_INVERSE;
}

bool converter_change(converter *with, cplx *matrix, twl_form from, twl_form to) {
    if (from != to && from <= TWL_Y && to <= TWL_Y)
        return change_full(with, matrix, from, to) && all_finite(matrix, elements(with));
    while (from != to) {
        /* Table 1 links S to T, T to A, and A to Z and Y. */
        twl_form next = from == TWL_S ? TWL_T : TWL_A;
        if (from == TWL_T && to == TWL_S)
            next = TWL_S;
        else if (from == TWL_A)
            next = to == TWL_S ? TWL_T : to;
        split_matrix(with->ports, NULL, matrix, (cplx *)with->spare[0].ii);
        if (convert_decomposed(&with->half, next, &with->spare[1], from, &with->spare[0]))
            return false;
        join_matrix(with->ports, NULL, (cplx *)with->spare[1].ii, matrix);
        from = next;
    }
    return all_finite(matrix, elements(with));
}

/* S' = t·inv(I − S·Γ)·S·t − Γ: a through with a step in impedance, joined to every port. */
bool converter_reflect(converter *with, cplx *s, const cplx *reflections, const cplx *throughs) {
    algebra *full = &with->full;
    const size_t n = (size_t)with->ports;
    double *trips = full->scratch[0], *trip = full->scratch[1], *waves = full->scratch[2];
    for (size_t i = 0; i < n * n; i++)
        ((cplx *)trip)[i] = -s[i] * reflections[i % n];
    const unsigned doubtful = pack_invert_or_doubt(full, trips, 1, trip);
    if (doubtful) {
        /* A mode that is trapped among ended ports is harmless unless another port reaches it. */
        for (size_t i = 0; i < n * n; i++) {
            s[i] *= throughs[i % n];
            ((cplx *)trips)[i] = i % (n + 1) ? 0 : throughs[i % n];
        }
        if (lanes_solve(full, doubtful, waves, 1, trip, (double *)s) ||
            lanes_undetermined(full, doubtful, waves, 1, trip, trips))
            return false;
    } else {
        pack_multiply(full, waves, trips, (double *)s);
    }
    for (size_t i = 0; i < n * n; i++)
        s[i] = throughs[i / n] * ((cplx *)waves)[i] * (doubtful ? 1 : throughs[i % n]) -
               (i % (n + 1) ? 0 : reflections[i % n]);
    return largest_magnitude(s, n * n) < LARGEST_INVERSE;
}

/* Multiplies by a power ±1/2 of a resistance, for a row and for a column. */
static double scale_of(double row_ohms, int row_sign, double column_ohms, int column_sign) {
    const double both =
        row_sign == column_sign ? sqrt(row_ohms * column_ohms) : sqrt(row_ohms / column_ohms);
    return row_sign > 0 ? 1 / both : both;
}

void normalise_hybrid(int ports, const double *references, const int signs[2], int direction,
                      cplx *matrix) {
    for (int i = 0; i < ports; i++)
        for (int j = 0; j < ports; j++)
            matrix[i * ports + j] *= scale_of(references[i], direction * signs[i % 2],
                                              references[j], direction * signs[j % 2]);
}

void normalise_form(int ports, const double *references, twl_form form, int direction,
                    cplx *matrix) {
    if (form == TWL_Z || form == TWL_Y)
        normalise_hybrid(ports, references, form == TWL_Z ? (int[]){1, 1} : (int[]){-1, -1},
                         direction, matrix);
    const int n = ports / 2;
    for (int i = 0; form == TWL_A && i < ports; i++) /* near U and I from far U and I */
        for (int j = 0; j < ports; j++)
            matrix[i * ports + j] *=
                scale_of(references[i % n], i < n ? direction : -direction, references[n + j % n],
                         j < n ? -direction : direction);
}
