/* A uniform line as a circuit of filters and pure delays, and that circuit's response.
 *
 * Both ends are alike. With the pins' voltages V and currents I, each end obeys
 *
 *     v = M·V − series·i            I = Mᵀ·i
 *     i = (admittance + shunt)·v − h
 *     w = 2·admittance·v − h        h = propagation·(w of the other end)
 *
 * which is the method of characteristics (Branin, 1967) between a series and a shunt branch. M is
 * real, and makes modes of about 1 Ω. The filters are matrices, so the modes may couple. */
#pragma once

#include "analysis/circuit/square.h"

enum { MOST_STATES = 128, MOST_DELAYS = 3 };

/* Its states are s/(s + p) for each real pole, and then s²/D and 2·damping·s/D for each ring, with
 * D = (s + damping)² + ring². All are stable, and all vanish at DC. In rad/s. */
typedef struct {
    int reals, rings;
    double pole[MOST_STATES], ring[MOST_STATES / 2], damping;
} pole_set;

/* One input, delayed, to every output: direct + Σ gain·state. */
typedef struct {
    double delay; /* s */
    pole_set poles;
    double direct[MOST_ROWS], gain[MOST_ROWS][MOST_STATES];
} filter_bank;

typedef struct {
    int count[MOST_ROWS];
    filter_bank banks[MOST_ROWS][MOST_ROWS]; /* of each input, with one for each delay */
} filter;

typedef struct {
    square to_modes; /* M */
    filter series, shunt, admittance, propagation;
} line_circuit;

/* The same at one frequency. */
typedef struct {
    square to_modes, series, shunt, admittance, propagation;
} circuit_point;

static inline int pole_states(const pole_set *poles) {
    return poles->reals + 2 * poles->rings;
}

void pole_responses(const pole_set *poles, double omega, cplx *states);
circuit_point circuit_at(const line_circuit *circuit, double omega);

/* The reflection at one end against `reference` ohms, if the other end's w is `turn` times its own.
 * Driving both ends alike is a turn of 1, and S11 ± S21 is the reflection for a turn of ±1. */
square circuit_reflection(const circuit_point *point, cplx turn, double reference);
