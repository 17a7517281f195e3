/* Wires, foils and a jacket in a plane, and how their materials answer a field. */
#pragma once

#include "base/maths.h"

enum { MOST_ROUND_WIRES = 64, MOST_FOILS = 8, MOST_DRAINS = 8 };

/* The values at 1 MHz. */
typedef struct {
    double permittivity, loss_tangent;
} dielectric;

/* For strands, `radius` is that of the equivalent round wire; see strands.h. */
typedef struct {
    cplx centre;
    double radius, outer; /* of the conductor and over the insulation; equal if it is bare */
    double conductivity;  /* infinite if perfect */
    dielectric insulation;
    int strands;                   /* 1 if it is solid */
    double strand_radius;          /* `radius` if it is solid */
    double outside;                /* the radius of the circle round the metal; likewise */
    const struct skin_fit *bundle; /* of lossy strands, once they are prepared */
} round_wire;

/* A bundle's fit holds its internal inductance over μ/2π, and then 1 + ρ of the first harmonics. It
 * is for strands of this μσr², in seconds, and serves all others at a scaled frequency. */
enum { BUNDLE_ANSWERS = 4 };
#define BUNDLE_DIFFUSION 0.01

/* The radius of the room that it takes up. */
static inline double wire_extent(const round_wire *wire) {
    return fmax(wire->outer, wire->outside);
}

/* Apart from where they are. */
static inline bool wires_are_alike(const round_wire *a, const round_wire *b) {
    return a->radius == b->radius && a->outer == b->outer && a->strands == b->strands &&
           a->conductivity == b->conductivity &&
           a->insulation.permittivity == b->insulation.permittivity &&
           a->insulation.loss_tangent == b->insulation.loss_tangent;
}

/* A closed screen round one group of wires. It turns with them. */
typedef struct {
    cplx centre, turn;  /* its own frame */
    int first, members; /* its wires */
    cplx places[4];     /* of their insulations in that frame, as it was wrapped */
    double sizes[4];    /* and their radii */
    bool oval;          /* drawn tight over them; else it is their circle */
    double radius;      /* of that circle */
    double perimeter;
    double conductivity, thickness; /* the former infinite if perfect */
} foil;

typedef enum { RETURN_SHIELD, RETURN_GROUND, RETURN_WIRE, RETURN_FOILS } return_path;

typedef struct {
    int count;
    round_wire wires[MOST_ROUND_WIRES];
    dielectric filling;
    return_path returns;
    double distance; /* from the axis: the shield's inner radius, or down to the ground plane */
    double shield_conductivity, shield_thickness;
    int reference; /* the return wire; `count` if there is none */
    struct {
        double inner,
            outer; /* radii; 0 without a jacket. A solid one has them equal, and is the filling */
        dielectric plastic;
    } jacket;
    int foil_count, drain_count;
    foil foils[MOST_FOILS];
    round_wire drains[MOST_DRAINS];
} cross_section;

/* The size of its matrices, which leave out a return wire. */
static inline int section_conductors(const cross_section *of) {
    return of->count - (of->returns == RETURN_WIRE);
}

static inline bool shield_is_lossy(const cross_section *of) {
    return of->returns == RETURN_SHIELD && isfinite(of->shield_conductivity);
}

static inline bool has_bonded_parts(const cross_section *of) {
    return of->foil_count + of->drain_count > 0;
}

/* A jacket over the shield is out of the field. */
static inline bool jacket_acts(const cross_section *of) {
    return of->jacket.outer > 0 &&
           !(of->returns == RETURN_SHIELD && of->jacket.outer > of->distance * (1 + 1e-6));
}

/* Its index, or -1. */
static inline int foil_of_wire(const cross_section *of, int wire) {
    for (int i = 0; i < of->foil_count; i++)
        if (wire >= of->foils[i].first && wire < of->foils[i].first + of->foils[i].members)
            return i;
    return -1;
}

static inline bool wires_are_enclosed(const cross_section *of) {
    int enclosed = 0;
    for (int i = 0; i < of->foil_count; i++)
        enclosed += of->foils[i].members;
    return enclosed == of->count;
}

/* Whether the shield, a foil or a drain is real metal. */
bool return_is_lossy(const cross_section *of);

/* Per metre, at 0 Hz: all of those side by side. */
double return_resistance(const cross_section *of);

double foil_perimeter(const foil *of);

/* Points at equal distances along it, in its own frame. */
void foil_outline(const foil *of, int count, cplx *points);

/* Per metre, to an even current on one face. `passed` is the share of that face's field that
 * reaches the other. */
cplx foil_impedance(const foil *of, double f, cplx *passed);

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
