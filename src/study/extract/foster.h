/* The terms from which a fitted Z and Y are summed. Each is a passive one-port in Foster's form, so
 * any sum with no negative amount is causal and passive. With s = j·f/top and relaxations p:
 *
 *     Z = a·s + b + Σ c·√p·s/(s + p)          Y = d·s + Σ e·p·s/(s + p)
 *
 * Equal amounts c make √s, the skin effect, and equal amounts e a constant loss tangent. The first
 * and the last relaxation term each stand for three decades, which carries both laws beyond the
 * band. */
#pragma once

#include "base/maths.h"

enum { MOST_RELAXATIONS = 20, MOST_FOSTER_TERMS = 2 * MOST_RELAXATIONS + 3 };
enum { INDUCTANCE_TERM, RESISTANCE_TERM, FIRST_SKIN_TERM };

typedef struct {
    double top; /* Hz */
    int relaxations;
    int capacitance; /* the place of Y's first term, which the dielectric's follow */
    int terms;
} foster_basis;

foster_basis foster_for_band(double lowest, double top);

/* Fills the value of each term. */
void foster_terms(const foster_basis *basis, double f, cplx *terms);

void foster_sum(const foster_basis *basis, const cplx *terms, const double *amounts, cplx *z,
                cplx *y);
