/* What an engineer reads off a cable's per-metre matrices. */
#pragma once

#include "cable/cable.h"

typedef struct {
    cplx impedance;
    double velocity;           /* m/s */
    double attenuation;        /* dB/m */
    double mutual_capacitance; /* F/m, with every other mode at rest */
    double ground_unbalance; /* F/m: the first wire's capacitance to all else, less the second's */
} pair_figures;

typedef struct {
    double capacitance; /* F/m: C(a1,b1) + C(a2,b2) − C(a1,b2) − C(a2,b1), in mutual capacitances */
    double inductance; /* H/m: the mutual inductance of the two loops */
} pair_coupling;

/* Both take Z and Y in the mixed-mode basis, at a frequency above zero. */
pair_figures figures_of_pair(const mode_layout *layout, const cplx *z, const cplx *y, double f,
                             int pair);
pair_coupling coupling_of_pairs(const mode_layout *layout, const cplx *z, const cplx *y, double f,
                                int a, int b);
