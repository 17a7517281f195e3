/* The two-dimensional Laplace problem around round wires, which serves both fields.
 *
 * Around wire i, with w = (z − centre)/radius, the potential is Re of
 *     −q·ln(z − centre) + Σ A(m)·w^−m   (its own)   +   Σ B(m)·w^m   (all else),
 * and the wire answers with A(m) = ρ(m)·conj(B(m)).
 *
 * The coupling gives m·B(m) and the potentials from the A(m) and q. It is then symmetric, and only
 * its lower triangle is kept; see symmetric.h. */
#pragma once

#include "base/arena.h"
#include "field/cross_section.h"

enum { HIGHEST_ORDER = 256 };

typedef struct {
    int wires, order;
    int unknowns;     /* Re and Im of each B(m) */
    int shield_order; /* harmonics about the axis, for a lossy shield or a jacket */
    double radii[MOST_ROUND_WIRES];
    cplx turns[MOST_ROUND_WIRES]; /* of the frame that each wire's harmonics are in */
    double *coupling;             /* by columns: unknowns, then a potential for each wire */
    double *shield; /* two columns for each of those harmonics, and one for the constant */
    cplx *system;   /* also serves as real */
    double *spare;
    double *incident; /* a column of B for a unit source on each wire */
    cplx *series;
    bool singular; /* stays set once a solve has failed */
} multipole;

static inline int multipole_size(const multipole *field) {
    return field->unknowns + field->wires;
}

/* The index of Re B(m), or of the potential for m = 0. */
static inline int multipole_index(const multipole *field, int wire, int m) {
    return m ? 2 * (wire * field->order + m - 1) : field->unknowns + wire;
}

/* The m by which a row of the coupling is multiplied. */
static inline int multipole_weight(const multipole *field, int row) {
    return row < field->unknowns ? row / 2 % field->order + 1 : 1;
}

/* 1/ρ, which is merely huge for a ρ of 0. */
cplx multipole_inverse_response(cplx response);

/* A failure shows in the arena. */
multipole multipole_make(arena *memory, int wires, int order, int shield_order);

/* Finds how the wires and their images act on each other; `outer` picks the insulation's radii. */
void multipole_couple(multipole *field, const cross_section *of, bool outer);

/* The potential of each wire's surface for a unit source on each, given every wire's ρ(1..order). A
 * NULL response leaves the line sources alone. */
void multipole_solve(multipole *field, const cplx *responses, double *potentials);

/* Finds `incident`, straight after that solve and for the same responses. */
void multipole_find_incident(multipole *field, const cplx *responses);

/* Puts a complex coupling in `system`. `shield_excess` is NULL, or as shield_response gives it. */
void multipole_load(multipole *field, const cplx *shield_excess);

/* As multipole_solve, for what is loaded and complex responses. It uses the load up. */
void multipole_solve_loaded(multipole *field, const cplx *responses, cplx *potentials);

/* Once `incident` is found: the first-order change of the potentials when one wire moves by
 * `shift`, or its responses change by `changes`. The solution is variational, so it need not be
 * found again. NULL responses give the change for the line sources alone. */
void multipole_move(const multipole *field, const cplx *responses, int wire, cplx shift,
                    double *change);
void multipole_respond(const multipole *field, int wire, const cplx *changes, double *change);
