/* Round wires in a plane, and how their materials answer a field. */
#pragma once

#include "base/maths.h"

enum { MOST_ROUND_WIRES = 64 };

/* The values at 1 MHz. */
typedef struct {
    double permittivity, loss_tangent;
} dielectric;

typedef struct {
    cplx centre;
    double radius, outer; /* of the conductor and over the insulation; equal if it is bare */
    double conductivity;  /* infinite if perfect */
    dielectric insulation;
} round_wire;

typedef enum { RETURN_SHIELD, RETURN_GROUND, RETURN_WIRE } return_path;

typedef struct {
    int count;
    round_wire wires[MOST_ROUND_WIRES];
    dielectric filling;
    return_path returns;
    double distance; /* from the axis: the shield's inner radius, or down to the ground plane */
    double shield_conductivity, shield_thickness;
    int reference; /* the return wire; `count` if there is none */
} cross_section;

/* The size of its matrices, which leave out a return wire. */
static inline int section_conductors(const cross_section *of) {
    return of->count - (of->returns == RETURN_WIRE);
}

static inline bool shield_is_lossy(const cross_section *of) {
    return of->returns == RETURN_SHIELD && isfinite(of->shield_conductivity);
}

/* h(f) in ε(f) = ε·(1 + tanδ·h(f)), a causal wideband Debye model (Djordjevic et al., 2001) with
 * h = −j at 1 MHz. */
cplx dielectric_dispersion(double f);

static inline cplx permittivity_at(dielectric of, cplx dispersion) {
    return of.permittivity * (1 + of.loss_tangent * dispersion);
}

/* The answer of an insulated wire to each electric harmonic 1..order; `ratio` is its permittivity
 * over the filling's. */
void electric_response(const round_wire *wire, cplx ratio, int order, cplx *response);

/* The same for magnetic harmonics, which is the proximity effect. Returns the wire's own impedance
 * per metre, which is the skin effect. */
cplx magnetic_response(const round_wire *wire, double f, int order, cplx *response);

/* 1 + ρ₁, which falls from 1 to 0 as the proximity effect sets in. */
cplx proximity_left(const round_wire *wire, double f);

/* By how much a lossy shield's answer to harmonics 1..order exceeds a perfect shield's −1. Returns
 * its impedance per metre to the return current. */
cplx shield_response(const cross_section *of, double f, int order, cplx *excess);
