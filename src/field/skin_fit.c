#include "field/skin_fit.h"

#include "base/bounds.h"
#include "linalg/blas.h"

/* Seven poles to a decade stand in for a true pole between them to about 1e-7. */
#define POLES_PER_DECADE 7.0
#define POLE_RATIO 1.3894954943731377
#define SAMPLES_PER_DECADE 5.5
#define LOOP_SLOWER 4.0 /* current is slower to leave a bonded conductor than to spread in it */
#define DAMPING 1e-10   /* keeps the residues, and so their round-off, small */

skin_fit skin_plan(const cross_section *of) {
    double slowest = shield_is_lossy(of) ? of->shield_conductivity * of->shield_thickness *
                                               (of->distance + of->shield_thickness)
                                         : 0;
    for (int i = 0; i < of->count; i++)
        if (isfinite(of->wires[i].conductivity))
            slowest = fmax(slowest,
                           of->wires[i].conductivity * of->wires[i].radius * of->wires[i].radius);
    for (int i = 0; i < of->drain_count; i++)
        if (isfinite(of->drains[i].conductivity))
            slowest = fmax(slowest,
                           LOOP_SLOWER * of->drains[i].conductivity * pow(of->drains[i].radius, 2));
    for (int i = 0; i < of->foil_count; i++)
        if (isfinite(of->foils[i].conductivity))
            slowest = fmax(slowest, LOOP_SLOWER * of->foils[i].conductivity *
                                        of->foils[i].thickness * of->foils[i].radius);
    if (slowest == 0)
        return (skin_fit){0};
    /* Well below the lowest frequency at which the skin depth matters to any conductor */
    const double lowest = fmin(1e8, fmax(1e-6, 0.05 / (2 * PI * MU_0 * slowest))),
                 decades = log10(HIGHEST_FREQUENCY / lowest);
    return (skin_fit){(size_t)(POLES_PER_DECADE * (decades + 1.5)),
                      (size_t)(SAMPLES_PER_DECADE * (decades + 1)) + 2, lowest, NULL};
}

double skin_sample_frequency(const skin_fit *fit, size_t sample) {
    return fit->lowest * pow(10, (double)sample / SAMPLES_PER_DECADE - 1);
}

static cplx relaxation(double f, double pole) {
    const double x = f / pole;
    return CMPLX(1, -x) / (1 + x * x);
}

/* Weighted for relative error; the unknowns are scaled as a √f law would have them. */
static void fill_problem(const skin_fit *fit, size_t elements, const cplx *inductances,
                         double *basis, double *values) {
    const size_t rows = 2 * fit->samples + fit->poles;
    for (size_t sample = 0; sample < fit->samples; sample++) {
        const double f = skin_sample_frequency(fit, sample), weight = sqrt(1 + f / fit->lowest);
        double pole = fit->lowest;
        for (size_t p = 0; p < fit->poles; p++, pole *= POLE_RATIO) {
            const cplx term = relaxation(f, pole) * weight * sqrt(fit->lowest / pole);
            basis[p * rows + 2 * sample] = creal(term);
            basis[p * rows + 2 * sample + 1] = cimag(term);
            basis[p * rows + 2 * fit->samples + p] = DAMPING;
        }
        for (size_t e = 0; e < elements; e++) {
            values[e * rows + 2 * sample] = weight * creal(inductances[sample * elements + e]);
            values[e * rows + 2 * sample + 1] = weight * cimag(inductances[sample * elements + e]);
        }
    }
}

twl_status skin_solve(skin_fit *fit, arena *memory, size_t elements, const cplx *inductances,
                      twl_error *error) {
    if (!fit->poles)
        return TWL_OK;
    const size_t rows = 2 * fit->samples + fit->poles, room = 64 * (rows + elements);
    arena spare = {0};
    double *basis = ARENA_NEW(&spare, double, rows *(fit->poles + elements) + room);
    fit->residues = ARENA_NEW(memory, double, fit->poles *elements);
    int info = 0;
    if (basis && fit->residues) {
        double *values = basis + rows * fit->poles, pole = 1;
        fill_problem(fit, elements, inductances, basis, values);
        info = LAPACKE_dgels_work(LAPACK_COL_MAJOR, 'N', (int)rows, (int)fit->poles, (int)elements,
                                  basis, (int)rows, values, (int)rows, values + rows * elements,
                                  (int)room);
        for (size_t p = 0; p < fit->poles; p++, pole *= POLE_RATIO)
            for (size_t e = 0; e < elements; e++)
                fit->residues[p * elements + e] = values[e * rows + p] / sqrt(pole);
    }
    arena_free(&spare);
    if (!basis || !fit->residues)
        return FAIL_MEMORY(error);
    return info
               ? FAIL(error, TWL_SINGULAR, "the conductors' losses cannot be fitted over frequency")
               : TWL_OK;
}

void skin_add(const skin_fit *fit, size_t elements, double f, cplx *z) {
    double pole = fit->lowest;
    for (size_t p = 0; p < fit->poles; p++, pole *= POLE_RATIO) {
        const cplx weight = times(CMPLX(0, 2 * PI * f), relaxation(f, pole));
        for (size_t e = 0; e < elements; e++)
            z[e] += weight * fit->residues[p * elements + e];
    }
}
