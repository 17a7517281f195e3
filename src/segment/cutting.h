/* Cuts a length of cable into uniform sections, and samples the cable for them.
 *
 * A given section length means equal sections with the RLCG of their midpoints. Otherwise each step
 * is two sections that match the cable's mean and first moment over the step, which is the
 * fourth-order commutator-free Magnus method (Blanes and Moan, 2006). Exact moments also keep a
 * fast twist from aliasing into a false steady coupling. */
#pragma once

#include "cable/cable.h"

typedef struct {
    const cable *cable;
    double start, length; /* the former is a position along the cable */
    double step;          /* the first and the last may be shorter */
    double origin;        /* where the first step would start if it were whole */
    size_t per_step;      /* sections: 1 or 2 */
    size_t count;         /* sections in all */
    size_t period;        /* sections after which they repeat, or 0 */
    size_t regular;       /* sections before a short last step */
} cutting;

/* `section` is 0 for the program's choice. The message of a failure names no place. */
twl_status cutting_plan(cutting *cut, const cable *of, double start, double length, double section,
                        double highest_frequency, twl_error *error);

static inline double cutting_section(const cutting *cut) {
    return cut->step / (double)cut->per_step;
}

/* A sample is the section's length followed by its shapes. */
static inline size_t sample_size(const cutting *cut) {
    return 1 + (size_t)cable_terms(cut->cable) * cable_elements(cut->cable);
}

/* `first` and `count` must be whole steps. `spare` has room for one call of the model's `vary`. */
void cutting_sample(const cutting *cut, void *walk, size_t first, size_t count, double *samples,
                    double *spare);

/* The mean cable at one frequency, over its modes. `spare` holds two of the cable's matrices. */
typedef struct {
    cplx z, y, mean_square;   /* the last is of γ */
    double fastest, lossiest; /* about the largest |γ|, and the largest Re γ */
} mean_line;

mean_line mean_line_at(const cable *of, double f, cplx *spare);
