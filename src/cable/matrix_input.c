#include "cable/matrix_input.h"

#include "linalg/blas.h"
#include "linalg/spectrum.h"

#include <string.h>

/* Field solvers print a few digits, so their matrices are symmetric to about this. */
#define PRINTED_PRECISION 1e-6

static void check_rows(reader *in, const setting *matrix) {
    if (matrix->first && matrix->first->kind != SETTING_LIST)
        reader_fail(in, matrix,
                    "%s is a flat list, but a matrix is a list of whole rows; write %s = ([a, b], "
                    "[b, c]);",
                    setting_key(matrix), setting_key(matrix));
}

int matrix_size(reader *in, const setting *matrix) {
    if (!matrix || matrix->kind != SETTING_LIST)
        return 1;
    check_rows(in, matrix);
    if (matrix->count < 1 || matrix->count > MOST_WIRES)
        reader_fail(in, matrix, "%s has %zu rows; the limits are 1 and %d wires",
                    setting_key(matrix), matrix->count, MOST_WIRES);
    return reader_ok(in) ? (int)matrix->count : 1;
}

static double largest_entry(int n, const double *matrix) {
    double most = 0;
    for (int i = 0; i < n * n; i++)
        most = fmax(most, fabs(matrix[i]));
    return most;
}

static void symmetrise(reader *in, const setting *matrix, int n, double *values) {
    const double allowed = PRINTED_PRECISION * largest_entry(n, values);
    for (int i = 0; i < n && reader_ok(in); i++)
        for (int j = 0; j < i; j++) {
            const double lower = values[i * n + j], upper = values[j * n + i];
            if (fabs(lower - upper) > allowed)
                reader_fail(in, setting_item(matrix, (size_t)i),
                            "%s is not symmetric: row %d, column %d is %g but row %d, column %d is "
                            "%g; make them equal",
                            setting_key(matrix), i + 1, j + 1, lower, j + 1, i + 1, upper);
            values[i * n + j] = values[j * n + i] = (lower + upper) / 2;
        }
}

double *matrix_read(reader *in, arena *memory, const setting *matrix, int n, unit_kind unit) {
    double *values = ARENA_NEW(memory, double, (size_t)n *(size_t)n);
    if (!reader_has_memory(in, memory) || !matrix)
        return values;
    const char *key = setting_key(matrix);
    if (matrix->kind != SETTING_LIST && n == 1) {
        values[0] = read_value(in, matrix, unit, ANY_SIGN);
        return values;
    }
    check_rows(in, matrix);
    if (matrix->kind != SETTING_LIST || matrix->count != (size_t)n)
        reader_fail(in, matrix, "%s has %zu rows; like L, it needs %d, each a list in [ ]", key,
                    matrix->count, n);
    double *at = values;
    FOR_EACH_ITEM (row, matrix) {
        if (row->kind != SETTING_LIST || row->count != (size_t)n)
            reader_fail(in, row,
                        "a row of %s has %zu values; each row needs %d, as a list in [ ], since a "
                        "matrix is a list of whole rows",
                        key, row->count, n);
        if (!reader_ok(in))
            return values;
        FOR_EACH_ITEM (entry, row) {
            *at++ = read_value(in, entry, unit, ANY_SIGN);
        }
    }
    symmetrise(in, matrix, n, values);
    return values;
}

double matrix_definiteness(reader *in, int n, const double *matrix) {
    if (!reader_ok(in))
        return 1;
    double least = 0;
    reader_adopt(in, NULL, least_eigenvalue(n, matrix, &least, in->error));
    return least == 0 ? 0 : least / largest_entry(n, matrix);
}

void matrix_check_maxwell(reader *in, const setting *matrix, int n, const double *values) {
    for (int i = 0; i < n && reader_ok(in); i++)
        for (int j = 0; j < i; j++)
            if (values[i * n + j] > 100 * PRINTED_PRECISION * fabs(values[i * n + i]))
                reader_fail(in, setting_item(matrix, (size_t)i),
                            "%s has the positive entry %g off its diagonal (row %d, column %d); "
                            "write it in Maxwell form, with minus the mutual capacitance there and "
                            "each wire's total on the diagonal",
                            setting_key(matrix), values[i * n + j], i + 1, j + 1);
}

void matrix_check_energy(reader *in, const setting *matrix, int n, const double *values) {
    if (matrix && matrix_definiteness(in, n, values) < 1e-12)
        reader_fail(in, matrix,
                    "%s is not positive definite, so some signal would store no energy or "
                    "less; check the signs, and that the diagonal outweighs the rest",
                    setting_key(matrix));
}

void matrix_check_loss(reader *in, const setting *matrix, int n, const double *values) {
    if (matrix && matrix_definiteness(in, n, values) < -ROUNDED_LOSS)
        reader_fail(in, matrix,
                    "%s has negative loss, so some signal would gain power; it must be "
                    "positive semidefinite",
                    setting_key(matrix));
}

/* The modes' squared slownesses are the eigenvalues of L·C. */
void matrix_check_speeds(reader *in, const setting *at, int n, const double *inductance,
                         const double *capacitance) {
    const size_t size = (size_t)n * (size_t)n;
    arena memory = {0};
    double *l = ARENA_NEW(&memory, double, 2 * size + 4 * (size_t)n);
    if (reader_has_memory(in, &memory)) {
        double *c = l + size, *values = c + size;
        memcpy(l, inductance, size * sizeof(double));
        memcpy(c, capacitance, size * sizeof(double));
        if (LAPACKE_dsygv_work(LAPACK_COL_MAJOR, 2, 'N', 'U', n, l, n, c, n, values, values + n,
                               3 * n) != 0)
            reader_fail(in, at, "L and C give no waves; check that both are positive definite");
        const char *hint = "check that L and C are in H and F per metre";
        const double fastest = 1 / sqrt(values[0]);
        cable_check_speed(in, at, fastest, hint);
        if (fastest < 0.02 * LIGHT_SPEED)
            reader_warn(in, at, "this cable has waves at only %.2g times the speed of light; %s",
                        fastest / LIGHT_SPEED, hint);
    }
    arena_free(&memory);
}

mode_layout matrix_read_pairs(reader *in, const setting *group, int wires) {
    const setting *pairs = read_list(in, group, "pairs");
    if (pairs && !pairs->count)
        reader_fail(in, pairs,
                    "pairs is empty; list at least one, or leave it out to pair consecutive wires");
    if (!pairs)
        return layout_of_consecutive(wires);
    int paired[MOST_WIRES], count = 0;
    bool used[MOST_WIRES] = {false};
    FOR_EACH_ITEM (pair, pairs) {
        if (pair->kind != SETTING_LIST || pair->count != 2)
            reader_fail(in, pair, "a pair is two wire numbers; write pairs = ((1, 2), (3, 4));");
        FOR_EACH_ITEM (number, pair) {
            const int wire = (int)read_whole(in, number, 1, wires) - 1;
            if (used[wire])
                reader_fail(in, number, "wire %d is paired twice; each wire can be in one pair",
                            wire + 1);
            if (!reader_ok(in))
                return layout_of_wires(wires, 0, NULL);
            used[wire] = true;
            paired[count++] = wire;
        }
    }
    return layout_of_wires(wires, count / 2, paired);
}
