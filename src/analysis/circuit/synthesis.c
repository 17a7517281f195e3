#include "analysis/circuit/synthesis.h"

#include "analysis/circuit/filter_fit.h"
#include "analysis/circuit/passivity.h"
#include "linalg/kernel.h"

#define GOOD_ENOUGH 0.005
enum { LOG_POINTS = 500, EVEN_POINTS = 300, CHECKS = LOG_POINTS + EVEN_POINTS };

typedef struct {
    double omega;
    square near, far;
} response;

static response respond(const uniform_line *line, const circuit_point *point, double omega) {
    const double reference = uniform_reference(line);
    const square pairing = uniform_pairing(line),
                 even = square_scaled(0.5, circuit_reflection(point, 1, reference)),
                 odd = square_scaled(0.5, circuit_reflection(point, -1, reference));
    return (response){omega, square_congruent(pairing, square_sum(even, 1, odd)),
                      square_congruent(pairing, square_sum(even, -1, odd))};
}

/* The cable's own S, at other frequencies than those that are fitted. */
static void solve_cable(const uniform_line *line, const fit_target *target, response *exact) {
    double top = 0;
    for (int j = 0; j < target->to_modes.n; j++)
        top = fmax(top, target->top[j]);
    for (int p = 0; p < CHECKS; p++) {
        const double omega =
            p < LOG_POINTS
                ? target->stop * pow(target->corner / 100 / target->stop, (double)p / LOG_POINTS)
                : top * sqrt((p - LOG_POINTS + 0.5) / EVEN_POINTS);
        square z, y;
        uniform_matrices(line, omega, &z, &y);
        const circuit_point point = uniform_waves(z, y);
        exact[p] = respond(line, &point, omega);
    }
}

static synthesis compare(const uniform_line *line, const line_circuit *circuit,
                         const response *exact) {
    synthesis found = {.circuit = circuit};
    for (const response *at = exact; at < exact + CHECKS; at++) {
        const circuit_point point = circuit_at(circuit, at->omega);
        const response own = respond(line, &point, at->omega);
        const square near = square_sum(own.near, -1, at->near),
                     far = square_sum(own.far, -1, at->far);
        for (int j = 0; j < near.n; j++) {
            const double miss =
                max_or_nan(square_column_length(&near, j),
                           square_column_length(&far, j) /
                               fmax(square_column_length(&at->far, j), LEAST_TRANSFER));
            if (!(miss <= found.error))
                found = (synthesis){circuit, isnan(miss) ? INFINITY : miss, at->omega / (2 * PI)};
        }
    }
    return found;
}

twl_status circuit_synthesise(arena *memory, const uniform_line *line, synthesis *best,
                              twl_error *error) {
    static const fit_effort efforts[] = {{1.5, 0, 1e-3}, {2, 2, 1e-3},  {2, 5, 1e-3},
                                         {2.5, 9, 5e-4}, {3, 16, 5e-4}, {3, 28, 3e-4}};
    blas_prepare();
    *best = (synthesis){.error = INFINITY};
    fit_target target;
    TRY(fit_target_make(memory, line, &target, error));
    line_circuit *circuits = ARENA_NEW(memory, line_circuit, 2);
    response *exact = ARENA_NEW(memory, response, CHECKS);
    if (!circuits || !exact)
        return FAIL_MEMORY(error);
    solve_cable(line, &target, exact);
    for (size_t e = 0; e < COUNT_OF(efforts) && best->error > GOOD_ENOUGH; e++) {
        line_circuit *trial = circuits + (best->circuit == circuits);
        bool passive;
        TRY(filter_fit(&target, efforts[e], trial, error));
        TRY(circuit_make_passive(trial, uniform_reference(line), &passive, error));
        const synthesis found = compare(line, trial, exact);
        if (passive && found.error < best->error)
            *best = found;
    }
    return TWL_OK;
}
