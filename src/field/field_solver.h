/* Per-metre matrices of one cross-section, by wire and against its return path. */
#pragma once

#include "field/surroundings.h"
#include "linalg/algebra.h"

typedef struct {
    int electric, magnetic, shield;
    double error; /* estimated, relative to the diagonal */
} field_orders;

/* One thread's own. */
typedef struct {
    cross_section section;
    int n; /* the size of the results */
    surroundings electric, magnetic;
    algebra inverter;
    cplx *electric_responses, *magnetic_responses, *whole;

    /* After a solve of Z: how what real metal adds to Z/jω between two line currents changes as the
     * first moves, by x and by y. */
    cplx *slopes;

    double *capacitance; /* the last that field_capacitance found */
    double *real[2];
    bool incident_found; /* for that solve */
    bool singular;
} field_solver;

/* Raises `orders` as far as this cross-section needs to meet the tolerance, within a cap on size.
 */
twl_status field_raise_orders(const cross_section *of, double tolerance, field_orders *orders,
                              twl_error *error);

/* A failure shows in the arena. */
field_solver field_solver_make(arena *memory, const cross_section *of, field_orders orders);

/* Fails if any solve so far had no solution. */
twl_status field_check(const field_solver *solver, twl_error *error);

/* Takes a cross-section of the same parts in other sizes, and forgets what was kept of the last. */
void field_resize(field_solver *solver, const cross_section *to);

/* Call after every change to solver->section, before the calls below. */
void field_couple(field_solver *solver);

/* C where every dielectric's dispersion h is the given real number; 0 is their stated value. */
void field_capacitance(field_solver *solver, double dispersion, double *c);

/* The external L of perfect conductors, or else of uniform currents. */
void field_inductance(field_solver *solver, bool perfect, double *l);

/* After field_inductance of perfect conductors: what a thin skin adds to it, for each unit of the
 * given wire's 1 + ρ₁. */
void field_skin(field_solver *solver, int wire, double *l);

/* Z and Y in full. */
void field_impedance(field_solver *solver, double f, cplx *z);
void field_impedance_above_dc(field_solver *solver, double f, cplx *z); /* Z(f) − Z(0) */
void field_admittance(field_solver *solver, double f, cplx *y);

/* After field_capacitance and field_inductance of perfect conductors: the first-order changes when
 * a wire moves by `shift`, or its insulation's permittivity grows by `fraction`. */
void field_move(field_solver *solver, int wire, cplx shift, double *perfect_l, double *uniform_l,
                double *c);
void field_raise_permittivity(field_solver *solver, int wire, double fraction, double *c);
