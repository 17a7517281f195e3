/* A bundle of 7 or 19 strands as the round wire that it is in the mean over its turning.
 *
 * The strands lie in concentric layers, straight and in parallel. No current then has a reason to
 * cross between them, so how well they touch does not matter. With six-fold symmetry, a perfect
 * bundle answers harmonics 1 to 5 exactly as a round wire of its equivalent radius does. So that
 * radius is all that the electric field needs, and only the losses need more. */
#pragma once

#include "field/skin_fit.h"

/* Fills in the wire's `radius` and `outside`, from its `strands` and `strand_radius`. */
twl_status strands_size(round_wire *wire, twl_error *error);

/* Solves each kind of bundle in the cross-section over frequency, and sets its wires' `bundle`,
 * which lives in the arena. */
twl_status strands_prepare(cross_section *of, arena *memory, twl_error *error);
