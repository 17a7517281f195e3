/* Plans the slices of a cable: runs of sections so short that their chain matrix is a short
 * polynomial with real coefficients, which are found once for all frequencies.
 *
 * With s = jf/f_top, Z is s·L(z) and a few minor parts weight(f)·M(z), and so is Y. The polynomial
 * has the powers of s, and those times each minor weight. */
#pragma once

#include "segment/cutting.h"

enum { MOST_MINORS = MOST_TERMS + 12, MOST_ORDER = 16, SLICES_IN_BLOCK = 8 };

/* Relative to what the shapes add to a slice. */
#define SLICE_TOLERANCE 5e-5

typedef struct {
    bool shunt;
    int term;       /* of the cable; or -1 for a part that is the same all along */
    double *matrix; /* that part's: a unit direction in which the mean leaves s·L */
    int order;      /* the most factors of a product that it is kept in */
} slice_minor;

typedef struct {
    size_t sections; /* 0 if slices do not serve this cable and band */

    double top;       /* Hz */
    double *means[2]; /* L and C */
    int order, minor_count;
    slice_minor minors[MOST_MINORS];
} slice_plan;

/* For up to `sections` sections. The matrices go into the arena. */
twl_status slice_plan_choose(slice_plan *plan, const cutting *cut, size_t sections,
                             const double *frequencies, size_t points, arena *memory,
                             twl_error *error);

/* Real matrix products for each section, and terms of the polynomial. */
double slice_products(const slice_plan *plan);
int slice_terms(const slice_plan *plan);
