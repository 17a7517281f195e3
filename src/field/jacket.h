/* How a jacket, and the shield or ground beyond it, answer the electric field of what is inside. */
#pragma once

#include "field/multipole.h"

enum { KEPT_ANSWERS = 4 };

typedef struct {
    multipole tube;              /* the jacket's outside, as one round body among its images */
    cplx *answers[KEPT_ANSWERS]; /* for the last few dispersions, since no pose changes them */
    cplx dispersions[KEPT_ANSWERS];
    int found;
    cplx *half;
    int *pivots;
} jacket_field;

/* The harmonics about the axis that go with the wires' order; 0 if the jacket has no effect. */
int jacket_order(const cross_section *of, int order);

/* For a multipole of that many harmonics, with this many sources. A failure shows in the arena. */
jacket_field jacket_make(arena *memory, int harmonics, int sources);

/* Couples `inside` for the bodies of the cross-section, in their jacket. For a complex dispersion,
 * it is the load that has the jacket. */
void jacket_load(jacket_field *jacket, const cross_section *of, cplx dispersion, multipole *inside);
