#include "field/field_solver.h"

#include "linalg/blas.h"

#include <string.h>

enum {
    MOST_UNKNOWNS = 2048,
    HIGHEST_SHIELD_ORDER = 300,
    HIGHEST_BONDED_ORDER = 40,
    LEAST_FOIL_ORDER = 6 /* for what passes through, which a perfect foil does not show */
};

field_solver field_solver_make(arena *memory, const cross_section *of, field_orders orders) {
    const size_t wires = (size_t)of->count;
    field_solver solver = {.section = *of, .n = section_conductors(of)};
    solver.electric = surroundings_make(memory, of, orders.electric, 0, true);
    solver.magnetic = surroundings_make(memory, of, orders.magnetic, orders.shield, false);
    solver.inverter = algebra_make(memory, &kernel_lapack, solver.n);
    solver.electric_responses = ARENA_NEW(memory, cplx, (wires + 2) * (size_t)orders.electric);
    solver.magnetic_responses = ARENA_NEW(memory, cplx, wires * (size_t)orders.magnetic);
    solver.slopes = ARENA_NEW(memory, cplx, 2 * wires * wires);
    solver.whole = ARENA_NEW(memory, cplx, wires * wires);
    solver.capacitance = ARENA_NEW(memory, double, wires *wires);
    for (int i = 0; i < 2; i++)
        solver.real[i] = ARENA_NEW(memory, double, wires *wires);
    return solver;
}

twl_status field_check(const field_solver *solver, twl_error *error) {
    if (solver->singular || solver->electric.wires.singular || solver->magnetic.wires.singular)
        return FAIL(error, TWL_SINGULAR,
                    "the fields of this cross-section have no solution; check its sizes");
    return TWL_OK;
}

void field_resize(field_solver *solver, const cross_section *to) {
    const cross_section *from = &solver->section;
    if (to->distance != from->distance || to->jacket.outer != from->jacket.outer)
        solver->electric.jacket.found = solver->magnetic.kept = 0;
    for (int i = 0; i < to->foil_count; i++)
        if (to->foils[i].radius != from->foils[i].radius)
            solver->electric.parts->insides[i].found = solver->magnetic.parts->insides[i].found =
                false;
    solver->section = *to;
}

void field_couple(field_solver *solver) {
    surroundings_place(&solver->electric, &solver->section);
    surroundings_place(&solver->magnetic, &solver->section);
}

/* Scales a symmetric matrix of all the wires, and refers it to the return wire if there
 * is one. `width` is 1 for real and 2 for complex. */
static void refer(const field_solver *solver, int width, double scale, const double *whole,
                  double *out) {
    const int count = solver->section.count, r = solver->section.reference;
    if (r == count) {
#pragma omp simd
        for (int i = 0; i < count * count * width; i++)
            out[i] = scale * whole[i];
        return;
    }
    for (int i = 0; i < solver->n; i++)
        for (int j = 0; j < solver->n; j++)
            for (int part = 0; part < width; part++) {
                const int a = i + (i >= r), b = j + (j >= r);
                const double *m = whole + part;
#define AT(x, y) m[((x)*count + (y)) * width]
                out[(i * solver->n + j) * width + part] =
                    scale * ((AT(a, b) + AT(r, r)) - (AT(a, r) + AT(r, b)));
#undef AT
            }
}

static cplx permittivity_ratio(const cross_section *of, int wire, cplx dispersion) {
    return permittivity_at(of->wires[wire].insulation, dispersion) /
           permittivity_at(of->filling, dispersion);
}

/* The potential across a wire's own insulation. */
static cplx insulation_drop(const cross_section *of, int wire, cplx dispersion) {
    return log(of->wires[wire].outer / of->wires[wire].radius) /
           permittivity_ratio(of, wire, dispersion);
}

static void solve_electric(field_solver *solver, cplx dispersion, cplx *c) {
    const cross_section *of = &solver->section;
    const int order = solver->electric.wires.order, count = of->count;
    for (int i = 0; i < count; i++)
        electric_response(&of->wires[i], permittivity_ratio(of, i, dispersion), order,
                          solver->electric_responses + i * order);
    surroundings_electric(&solver->electric, of, dispersion);
    if (cimag(dispersion) == 0) {
        multipole_solve(&solver->electric.wires, solver->electric_responses, solver->real[0]);
        solver->incident_found = false;
        for (int i = 0; i < count * count; i++)
            solver->whole[i] = solver->real[0][i];
    } else {
        multipole_solve_loaded(&solver->electric.wires, solver->electric_responses, solver->whole);
    }
    for (int i = 0; i < count; i++)
        solver->whole[i * (count + 1)] += insulation_drop(of, i, dispersion);
    refer(solver, 2, 1, (double *)solver->whole, solver->inverter.scratch[0]);
    solver->singular |=
        0 != pack_invert(&solver->inverter, (double *)c, 0, solver->inverter.scratch[0]);
    for (int i = 0; i < solver->n * solver->n; i++)
        c[i] *= 2 * PI * EPSILON_0 * permittivity_at(of->filling, dispersion);
}

void field_capacitance(field_solver *solver, double dispersion, double *c) {
    cplx *found = (cplx *)solver->inverter.scratch[1];
    const int n = solver->n;
    solve_electric(solver, dispersion, found);
    for (int i = 0; i < n * n; i++)
        c[i] = solver->capacitance[i] = creal(found[i] + found[i % n * n + i / n]) / 2;
}

void field_admittance(field_solver *solver, double f, cplx *y) {
    solve_electric(solver, dielectric_dispersion(f), y);
    for (int i = 0; i < solver->n * solver->n; i++)
        y[i] *= CMPLX(0, 2 * PI * f);
}

void field_inductance(field_solver *solver, bool perfect, double *l) {
    for (int i = 0; perfect && i < solver->magnetic.wires.unknowns / 2; i++)
        solver->magnetic_responses[i] = -1;
    multipole_solve(&solver->magnetic.wires, perfect ? solver->magnetic_responses : NULL,
                    solver->real[0]);
    if (perfect)
        multipole_find_incident(&solver->magnetic.wires, solver->magnetic_responses);
    refer(solver, 1, MU_0 / (2 * PI), solver->real[0], l);
}

/* For a thin skin, 1 + ρ(m) is m·(1 + ρ₁), and goes as the skin depth over the radius. */
void field_skin(field_solver *solver, int wire, double *l) {
    const round_wire *wires = solver->section.wires;
    const int count = solver->section.count;
    memset(solver->real[1], 0, (size_t)count * (size_t)count * sizeof(double));
    for (int i = 0; i < count && isfinite(wires[wire].conductivity); i++) {
        const double depth = wires[wire].radius / wires[i].radius *
                             sqrt(wires[wire].conductivity / wires[i].conductivity);
        cplx changes[HIGHEST_ORDER];
        for (int m = 0; m < solver->magnetic.wires.order; m++)
            changes[m] = (m + 1) * depth;
        multipole_respond(&solver->magnetic.wires, i, changes, solver->real[0]);
        cblas_daxpy(count * count, 1, solver->real[0], 1, solver->real[1], 1);
    }
    refer(solver, 1, MU_0 / (2 * PI), solver->real[1], l);
}

/* A shift by s changes the potential at a wire by Re(s·B(1))/radius. */
static void take_slopes(field_solver *solver) {
    const multipole *field = &solver->magnetic.wires;
    cplx *slope = solver->slopes;
    for (int a = 0; a < field->wires; a++)
        for (int b = 0; b < field->wires; b++) {
            const int size = multipole_size(field),
                      at = multipole_index(field, a, 1) * size + multipole_index(field, b, 0);
            const cplx re = field->system[at] - field->coupling[at],
                       im = field->system[at + size] - field->coupling[at + size],
                       turn = field->turns[a] * MU_0 / (2 * PI * field->radii[a]);
            *slope++ = re * creal(turn) + im * cimag(turn);
            *slope++ = re * cimag(turn) - im * creal(turn);
        }
}

static void solve_magnetic(field_solver *solver, double f, bool with_dc, cplx *z) {
    const cross_section *of = &solver->section;
    const int order = solver->magnetic.wires.order, count = of->count;
    cplx own[MOST_ROUND_WIRES];
    for (int i = 0; i < count; i++) {
        cplx *responses = solver->magnetic_responses + i * order;
        if (i && wires_are_alike(&of->wires[i], &of->wires[i - 1])) {
            memcpy(responses, responses - order, (size_t)order * sizeof(cplx));
            own[i] = own[i - 1];
        } else {
            own[i] = magnetic_response(&of->wires[i], f, order, responses) -
                     (with_dc ? 0 : magnetic_response(&of->wires[i], 0, 0, NULL));
        }
    }
    const cplx shield =
        surroundings_magnetic(&solver->magnetic, of, f) - (with_dc ? 0 : return_resistance(of));
    take_slopes(solver);
    multipole_solve_loaded(&solver->magnetic.wires, solver->magnetic_responses, solver->whole);
    for (int i = 0; i < count; i++)
        for (int j = 0; j < count; j++)
            solver->whole[i * count + j] =
                CMPLX(0, f * MU_0) * solver->whole[i * count + j] + shield + (i == j ? own[i] : 0);
    refer(solver, 2, 1, (double *)solver->whole, (double *)z);
}

void field_impedance(field_solver *solver, double f, cplx *z) {
    solve_magnetic(solver, f, true, z);
}

void field_impedance_above_dc(field_solver *solver, double f, cplx *z) {
    solve_magnetic(solver, f, false, z);
}

/* δC = −C·δP·C, from the change of the potentials in real[0]. */
static void change_capacitance(field_solver *solver, double *c) {
    const int n = solver->n;
    refer(solver, 1, 1 / (2 * PI * EPSILON_0 * solver->section.filling.permittivity),
          solver->real[0], solver->real[1]);
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, n, n, n, 1, solver->real[1], n,
                solver->capacitance, n, 0, solver->real[0], n);
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, n, n, n, -1, solver->capacitance, n,
                solver->real[0], n, 0, c, n);
}

/* Most electric solves never need this. */
static const multipole *electric_incident(field_solver *solver) {
    if (!solver->incident_found)
        multipole_find_incident(&solver->electric.wires, solver->electric_responses);
    solver->incident_found = true;
    return &solver->electric.wires;
}

void field_move(field_solver *solver, int wire, cplx shift, double *perfect_l, double *uniform_l,
                double *c) {
    for (int perfect = 0; perfect < 2; perfect++) {
        multipole_move(&solver->magnetic.wires, perfect ? solver->magnetic_responses : NULL, wire,
                       shift, solver->real[0]);
        refer(solver, 1, MU_0 / (2 * PI), solver->real[0], perfect ? perfect_l : uniform_l);
    }
    multipole_move(electric_incident(solver), solver->electric_responses, wire, shift,
                   solver->real[0]);
    change_capacitance(solver, c);
}

void field_raise_permittivity(field_solver *solver, int wire, double fraction, double *c) {
    const cross_section *of = &solver->section;
    const int order = solver->electric.wires.order;
    const double step = 1e-5;
    cplx *above = solver->electric_responses + of->count * order, *below = above + order;
    electric_response(&of->wires[wire], permittivity_ratio(of, wire, 0) * (1 + step), order, above);
    electric_response(&of->wires[wire], permittivity_ratio(of, wire, 0) * (1 - step), order, below);
    for (int m = 0; m < order; m++)
        above[m] = (above[m] - below[m]) / (2 * step) * fraction;
    multipole_respond(electric_incident(solver), wire, above, solver->real[0]);
    solver->real[0][wire * (of->count + 1)] -= fraction * creal(insulation_drop(of, wire, 0));
    change_capacitance(solver, c);
}

/* Perfect conductors are the hardest magnetic case, so their order serves every frequency. */
static twl_status solve_at_order(const cross_section *of, bool electric, int order, double *matrix,
                                 twl_error *error) {
    arena memory = {0};
    field_solver solver = field_solver_make(
        &memory, of, (field_orders){electric ? order : 1, electric ? 1 : order, 0, 0});
    const bool failed = memory.failed;
    if (!failed) {
        surroundings_place(electric ? &solver.electric : &solver.magnetic, of);
        if (electric)
            field_capacitance(&solver, 0, matrix);
        else
            field_inductance(&solver, true, matrix);
    }
    arena_free(&memory);
    return failed ? FAIL_MEMORY(error) : field_check(&solver, error);
}

static twl_status raise_order(const cross_section *of, bool electric, double tolerance, int *order,
                              double *estimate, double *room, twl_error *error) {
    const int n = section_conductors(of);
    double *coarse = room, *fine = room + n * n, change = 0;
    TRY(solve_at_order(of, electric, *order, coarse, error));
    for (int next; (next = *order + 1 + *order / 3) <= HIGHEST_ORDER &&
                   2 * next * of->count + bonded_unknowns(of, next, electric) <= MOST_UNKNOWNS &&
                   (next <= HIGHEST_BONDED_ORDER || !has_bonded_parts(of));
         *order = next) {
        TRY(solve_at_order(of, electric, next, fine, error));
        change = 0;
        for (int i = 0; i < n * n; i++) {
            const double miss =
                fabs(fine[i] - coarse[i]) / sqrt(fine[i / n * (n + 1)] * fine[i % n * (n + 1)]);
            change = fmax(change, isnan(miss) ? INFINITY : miss);
        }
        if (change <= tolerance / 2)
            break;
        memcpy(coarse, fine, (size_t)n * (size_t)n * sizeof(double));
    }
    *estimate = fmax(*estimate, change);
    return TWL_OK;
}

twl_status field_raise_orders(const cross_section *of, double tolerance, field_orders *orders,
                              twl_error *error) {
    arena memory = {0};
    double *room = ARENA_NEW(&memory, double, 2 * (size_t)of->count * (size_t)of->count);
    orders->electric = orders->electric ? orders->electric : 3;
    if (!orders->magnetic)
        orders->magnetic = of->foil_count && return_is_lossy(of) ? LEAST_FOIL_ORDER : 3;
    twl_status status =
        room ? raise_order(of, true, tolerance, &orders->electric, &orders->error, room, error)
             : FAIL_MEMORY(error);
    if (status == TWL_OK)
        status = raise_order(of, false, tolerance, &orders->magnetic, &orders->error, room, error);
    arena_free(&memory);
    /* The shield's harmonic k acts between wires as at most (reach/radius)^2k. */
    double reach = 0;
    for (int i = 0; i < of->count; i++)
        reach = fmax(reach, cabs(of->wires[i].centre) + of->wires[i].radius);
    for (int i = 0; i < of->drain_count; i++) /* these may touch it, where no field is */
        reach = fmax(reach, cabs(of->drains[i].centre) + of->drains[i].radius / 4);
    for (int i = 0; i < of->foil_count; i++)
        reach = fmax(reach, cabs(of->foils[i].centre) + 0.75 * of->foils[i].radius);
    if (shield_is_lossy(of))
        orders->shield =
            (int)fmax(orders->shield, fmin(HIGHEST_SHIELD_ORDER,
                                           ceil(log(tolerance) / (2 * log(reach / of->distance)))));
    return status;
}
