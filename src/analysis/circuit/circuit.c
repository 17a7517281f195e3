#include "analysis/circuit/circuit.h"

void pole_responses(const pole_set *poles, double omega, cplx *states) {
    const cplx s = CMPLX(0, omega), damped = s + poles->damping;
    for (int k = 0; k < poles->reals; k++) {
        const double p = poles->pole[k];
        *states++ = CMPLX(omega, p) * (omega / (omega * omega + p * p));
    }
    for (int k = 0; k < poles->rings; k++) {
        const cplx share = s / (damped * damped + poles->ring[k] * poles->ring[k]);
        *states++ = s * share;
        *states++ = 2 * poles->damping * share;
    }
}

static square filter_at(const filter *of, int n, double omega) {
    square made = {.n = n};
    cplx states[MOST_STATES];
    for (int j = 0; j < n; j++)
        for (const filter_bank *bank = of->banks[j]; bank < of->banks[j] + of->count[j]; bank++) {
            const cplx delay = turn_by(-omega * bank->delay);
            pole_responses(&bank->poles, omega, states);
            for (int i = 0; i < n; i++) {
                cplx sum = bank->direct[i];
                for (int k = 0; k < pole_states(&bank->poles); k++)
                    sum += bank->gain[i][k] * states[k];
                made.at[i][j] += delay * sum;
            }
        }
    return made;
}

circuit_point circuit_at(const line_circuit *circuit, double omega) {
    const int n = circuit->to_modes.n;
    return (circuit_point){circuit->to_modes, filter_at(&circuit->series, n, omega),
                           filter_at(&circuit->shunt, n, omega),
                           filter_at(&circuit->admittance, n, omega),
                           filter_at(&circuit->propagation, n, omega)};
}

/* With H = turn·propagation, P = 1 + H and Q = (1 − H)·admittance + P·shunt, the ends obey
 * (P + Q·series)·i = Q·M·V. For V = a + b and reference·I = a − b, that gives
 * b = a − 2·reference·Mᵀ·(P + Q·(series + reference·M·Mᵀ))⁻¹·Q·M·a. */
square circuit_reflection(const circuit_point *point, cplx turn, double reference) {
    const square m = point->to_modes, back = square_transposed(m), one = square_diagonal(m.n, 1);
    const square p = square_sum(one, turn, point->propagation);
    const square q =
        square_sum(square_product(square_sum(one, -turn, point->propagation), point->admittance), 1,
                   square_product(p, point->shunt));
    const square source = square_sum(point->series, reference, square_product(m, back));
    const square loaded = square_inverse(square_sum(p, 1, square_product(q, source)));
    return square_sum(one, -2 * reference,
                      square_product(square_product(back, loaded), square_product(q, m)));
}
