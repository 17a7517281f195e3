#include "field/screening.h"

#include "linalg/blas.h"

#define NEGLIGIBLE 3e-4  /* of the largest example */
#define GOOD_ENOUGH 0.25 /* of the best next column, for one that needs no solve of its own */

static double part_of(cplx value, size_t column) {
    return column % 2 ? cimag(value) : creal(value);
}

static size_t next_column(const screening *made, size_t rows, size_t columns,
                          const double *examples, double *size) {
    size_t best = 0;
    *size = 0;
    for (size_t column = 0; column < columns; column++) {
        const double own = cblas_dnrm2((int)rows, examples + column * rows, 1);
        if (own > *size) {
            *size = own;
            best = column;
        }
    }
    const size_t sibling = made->count ? made->columns[made->count - 1] ^ 1 : best;
    return cblas_dnrm2((int)rows, examples + sibling * rows, 1) > GOOD_ENOUGH * *size ? sibling
                                                                                      : best;
}

/* Gram-Schmidt with pivoting. `mix` gets each shape's share in each column. */
static void choose_columns(screening *made, size_t rows, size_t columns, double *examples,
                           double *mix) {
    for (double largest = 0, size; made->count < MOST_SCREENING_SHAPES; made->count++) {
        const size_t chosen = next_column(made, rows, columns, examples, &size);
        largest = fmax(largest, size);
        if (!(size > NEGLIGIBLE * largest && size > 1e-12 * MU_0))
            break;
        double *shape = examples + chosen * rows, *shares = mix + (size_t)made->count * columns;
        const double square = cblas_ddot((int)rows, shape, 1, shape, 1);
        for (size_t column = 0; column < columns; column++) {
            shares[column] = cblas_ddot((int)rows, shape, 1, examples + column * rows, 1) / square;
            if (column != chosen)
                cblas_daxpy((int)rows, -shares[column], shape, 1, examples + column * rows, 1);
        }
        cblas_dscal((int)rows, 0, shape, 1);
        made->columns[made->count] = chosen;
        for (int k = 0; k < made->count; k++)
            made->explained[made->count][k] = mix[(size_t)k * columns + chosen];
    }
}

/* Takes from each shape what the earlier ones explain. */
static void keep_what_is_new(const screening *of, size_t elements, double *shapes) {
    for (size_t k = 1; k < (size_t)of->count; k++)
        for (size_t j = 0; j < k; j++)
            cblas_daxpy((int)elements, -of->explained[k][j], shapes + j * elements, 1,
                        shapes + k * elements, 1);
}

twl_status screening_plan(screening *made, const skin_fit *samples, size_t rows, double *examples,
                          arena *memory, twl_error *error) {
    const size_t columns = 2 * samples->samples;
    double *mix = ARENA_NEW(memory, double, MOST_SCREENING_SHAPES *columns);
    cplx *weights = ARENA_NEW(memory, cplx, MOST_SCREENING_SHAPES * samples->samples);
    *made = (screening){.weights = *samples};
    if (!mix || !weights)
        return FAIL_MEMORY(error);
    choose_columns(made, rows, columns, examples, mix);
    const size_t count = (size_t)made->count;
    for (size_t k = 0; k < count; k++)
        for (size_t sample = 0; sample < samples->samples; sample++)
            weights[sample * count + k] =
                CMPLX(mix[k * columns + 2 * sample], mix[k * columns + 2 * sample + 1]);
    return count ? skin_solve(&made->weights, memory, count, weights, error) : TWL_OK;
}

void screening_remainder(size_t elements, double f, cplx u, const double *perfect, const cplx *z,
                         cplx *remainder) {
    const double *skin = perfect + elements, *uniform = skin + elements;
    for (size_t i = 0; i < elements; i++)
        remainder[i] = CMPLX(cimag(z[i]), -creal(z[i])) / (2 * PI * f) - perfect[i] -
                       u * (skin[i] + u * uniform[i]);
}

void screening_shapes(const screening *of, field_solver *solver, int skin_wire,
                      const double *perfect, double *shapes, double *slopes, cplx *spare) {
    const size_t elements = (size_t)solver->n * (size_t)solver->n;
    for (size_t k = 0; k < (size_t)of->count; k++) {
        const double f = skin_sample_frequency(&of->weights, of->columns[k] / 2);
        if (!k || of->columns[k] / 2 != of->columns[k - 1] / 2) {
            field_impedance_above_dc(solver, f, spare);
            screening_remainder(elements, f, proximity_left(&solver->section.wires[skin_wire], f),
                                perfect, spare, spare);
        }
        for (size_t i = 0; i < elements; i++)
            shapes[k * elements + i] = part_of(spare[i], of->columns[k]);
        for (size_t i = 0; i < 2 * elements; i++)
            slopes[2 * k * elements + i] = part_of(solver->slopes[i], of->columns[k]);
    }
    keep_what_is_new(of, elements, shapes);
    keep_what_is_new(of, 2 * elements, slopes);
}

void screening_move(const screening *of, const double *slopes, int n, int wire, cplx shift,
                    double *shapes) {
    for (int k = 0; k < of->count; k++)
        for (int other = 0; other < n; other++) {
            const double *slope = slopes + 2 * ((k * n + wire) * n + other);
            const double change = slope[0] * creal(shift) + slope[1] * cimag(shift);
            shapes[(k * n + wire) * n + other] += change;
            shapes[(k * n + other) * n + wire] += change;
        }
}
