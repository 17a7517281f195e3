/* How the field that a real shield, foil or drain lets into its metal changes as the wires move.
 *
 * That part of Z/jω has no simple law in frequency. But over all poses it is nearly a mix of a few
 * real matrices: its own real or imaginary part at a few frequencies, each less what the earlier
 * ones explain. Those are the shapes, and the mix at each frequency gives their weights. */
#pragma once

#include "field/field_solver.h"
#include "field/skin_fit.h"

enum { MOST_SCREENING_SHAPES = 6 };

typedef struct {
    int count;
    size_t columns[MOST_SCREENING_SHAPES]; /* twice the sample, plus 1 for the imaginary part */
    double explained[MOST_SCREENING_SHAPES][MOST_SCREENING_SHAPES]; /* of each, by earlier ones */
    skin_fit weights;
} screening;

/* `examples` has a column of `rows` values for each part of each of the fit's samples, and is used
 * up. What lasts goes into the arena. */
twl_status screening_plan(screening *made, const skin_fit *samples, size_t rows, double *examples,
                          arena *memory, twl_error *error);

/* What is left of z/jω, for a z without its DC resistance, after `perfect`: the three matrices in a
 * row that a perfect shield has, whose weights are 1, u and u². `remainder` may be `z`. */
void screening_remainder(size_t elements, double f, cplx u, const double *perfect, const cplx *z,
                         cplx *remainder);

/* The shapes of the solver's pose, and for each its slopes as in field_solver.h, which are twice as
 * many. `spare` holds a complex matrix. */
void screening_shapes(const screening *of, field_solver *solver, int skin_wire,
                      const double *perfect, double *shapes, double *slopes, cplx *spare);

/* Adds the shapes' first-order change when one of n wires moves. */
void screening_move(const screening *of, const double *slopes, int n, int wire, cplx shift,
                    double *shapes);
