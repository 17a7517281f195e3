/* A causal, smooth stand-in for the field solver over frequency: the internal inductance
 * (Z − R(0))/jω − L(∞) as a sum Σ residue/(1 + jf/pole), on fixed real poles. */
#pragma once

#include "base/arena.h"
#include "field/cross_section.h"

typedef struct skin_fit {
    size_t poles, samples;
    double lowest;    /* Hz: the first pole */
    double *residues; /* a matrix for each pole */
} skin_fit;

/* No poles if every conductor is perfect. */
skin_fit skin_plan(const cross_section *of);
double skin_sample_frequency(const skin_fit *fit, size_t sample);

/* `inductances` holds a matrix of `elements` for each sample. The residues go into the arena. */
twl_status skin_solve(skin_fit *fit, arena *memory, size_t elements, const cplx *inductances,
                      twl_error *error);

/* Adds jω times the fit to z. */
void skin_add(const skin_fit *fit, size_t elements, double f, cplx *z);
