#include "field/screening.h"

#include "linalg/blas.h"

#define NEGLIGIBLE 3e-4  /* of the largest example */
#define GOOD_ENOUGH 0.25 /* of the best next column, for one that needs no solve of its own */

static double part_of(cplx value, size_t column) {
    return column % 2 ? cimag(value) : creal(value);
}

/* A moving line current changes Z/jω by the shield's harmonics, each in its own proportion. */
static void add_harmonics(const cross_section *of, const skin_fit *samples, int harmonics,
                          size_t rows, double *examples, cplx *excess) {
    double reach = 0;
    for (int i = 0; i < of->count; i++)
        reach = fmax(reach, power_of(of->wires[i].centre / of->distance));
    for (size_t column = 0; column < 2 * samples->samples; column++) {
        if (column % 2 == 0)
            shield_response(of, skin_sample_frequency(samples, column / 2), harmonics, excess);
        double *last = examples + (column + 1) * rows - harmonics;
        for (int m = 0; m < harmonics; m++)
            last[m] = MU_0 / (2 * PI) * pow(reach, m + 1) * part_of(excess[m], column);
    }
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

twl_status screening_plan(screening *made, const cross_section *of, const skin_fit *samples,
                          int harmonics, bool moves, size_t rows, double *examples, arena *memory,
                          twl_error *error) {
    const size_t columns = 2 * samples->samples, order = (size_t)harmonics;
    double *mix = ARENA_NEW(memory, double, MOST_SCREENING_SHAPES *columns);
    cplx *weights = ARENA_NEW(memory, cplx, MOST_SCREENING_SHAPES * samples->samples);
    cplx *excess = ARENA_NEW(memory, cplx, order);
    *made = (screening){.excess = ARENA_NEW(memory, double, MOST_SCREENING_SHAPES *order),
                        .harmonics = harmonics,
                        .weights = *samples};
    if (memory->failed)
        return FAIL_MEMORY(error);
    if (moves)
        add_harmonics(of, samples, harmonics, rows, examples, excess);
    choose_columns(made, rows, columns, examples, mix);

    const size_t count = (size_t)made->count;
    for (size_t k = 0; k < count; k++) {
        shield_response(of, skin_sample_frequency(samples, made->columns[k] / 2), harmonics,
                        excess);
        for (size_t m = 0; m < order; m++)
            made->excess[k * order + m] = part_of(excess[m], made->columns[k]);
        for (size_t sample = 0; sample < samples->samples; sample++)
            weights[sample * count + k] =
                CMPLX(mix[k * columns + 2 * sample], mix[k * columns + 2 * sample + 1]);
    }
    keep_what_is_new(made, order, made->excess);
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
                      const double *perfect, double *shapes, cplx *spare) {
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
    }
    keep_what_is_new(of, elements, shapes);
}

/* Between line currents at a and b, in shield radii, harmonic m adds μ₀/2π·excess·Re((a·b̄)^m)/m. */
void screening_move(const screening *of, const cross_section *section, int wire, cplx shift,
                    double *shapes) {
    const int n = section->count;
    const cplx here = section->wires[wire].centre / section->distance;
    for (int other = 0; other < n; other++) {
        const cplx there = conj(section->wires[other].centre) / section->distance;
        cplx term = MU_0 / (2 * PI) * shift / section->distance * there;
        for (int m = 0; m < of->harmonics; m++, term = times(term, times(here, there)))
            for (int k = 0; k < of->count; k++) {
                const double change = creal(term) * of->excess[k * of->harmonics + m];
                shapes[(k * n + wire) * n + other] += change;
                shapes[(k * n + other) * n + wire] += change;
            }
    }
}
