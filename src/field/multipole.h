/* The two-dimensional Laplace problem around round wires, which serves both fields.
 *
 * Around wire i, with w = (z − centre)/radius, the potential is Re of
 *     −q·ln(z − centre) + Σ A(m)·w^−m   (its own)   +   Σ B(m)·w^m   (all else),
 * and the wire answers with A(m) = ρ(m)·conj(B(m)). */
#pragma once

#include "base/arena.h"
#include "field/cross_section.h"

typedef struct {
    int wires, order;
    int unknowns;     /* Re and Im of each B(m) */
    int shield_order; /* harmonics of a lossy shield */
    double radii[MOST_ROUND_WIRES];
    double *coupling; /* by columns: unknowns, then a potential for each wire */
    double *shield;   /* two columns for each harmonic of the shield */
    cplx *system;     /* also serves as real */
    double *incident; /* after a real solve: a column of B for a unit source on each wire */
    cplx *series;
    int *pivots;
    bool singular; /* stays set once a solve has failed */
} multipole;

/* A failure shows in the arena. */
multipole multipole_make(arena *memory, int wires, int order, int shield_order);

/* Finds how the wires and their images act on each other; `outer` picks the insulation's radii. */
void multipole_couple(multipole *field, const cross_section *of, bool outer);

/* The potential of each wire's surface for a unit source on each, given every wire's ρ(1..order). A
 * NULL response leaves the line sources alone. */
void multipole_solve(multipole *field, const cplx *responses, double *potentials);

/* The same for complex responses. `shield_excess` is NULL, or as shield_response gives it. */
void multipole_solve_lossy(multipole *field, const cplx *responses, const cplx *shield_excess,
                           cplx *potentials);

/* After a real solve: the first-order change of the potentials when one wire moves by `shift`, or
 * its responses change by `changes`. The solution is variational, so it need not be found again.
 * NULL responses give the change for the line sources alone. */
void multipole_move(const multipole *field, const cplx *responses, int wire, cplx shift,
                    double *change);
void multipole_respond(const multipole *field, int wire, const cplx *changes, double *change);
