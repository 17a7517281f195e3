#include "analysis/circuit/passivity.h"

#include "linalg/spectrum.h"

#define ROUND_OFF 1e-10
#define LARGEST_PAD 0.3
enum { POINTS_PER_DECADE = 40, TURNS = 8, MOST_SWEEPS = 8, MOST_PADS = 12 };

/* By how much the largest singular value of S exceeds 1. Where the delay turns faster than the
 * sweep can follow, every phase of it is tried. */
static twl_status excess_gain(const line_circuit *circuit, double reference, double omega,
                              double *excess, twl_error *error) {
    const circuit_point point = circuit_at(circuit, omega);
    const int n = point.to_modes.n;
    const int turns =
        square_norm(point.propagation) > 1e-3 && omega * circuit->propagation.banks[0][0].delay > PI
            ? TURNS
            : 2;
    *excess = -1;
    for (int t = 0; t < turns; t++) {
        const square s = circuit_reflection(&point, turn_by(2 * PI * t / turns), reference);
        cplx packed[MOST_ROWS * MOST_ROWS];
        double gain = INFINITY;
        for (int i = 0; i < n * n; i++)
            packed[i] = s.at[i / n][i % n];
        if (isfinite(square_norm(s)))
            TRY(largest_singular_value(n, packed, &gain, error));
        *excess = fmax(*excess, gain - 1);
    }
    return TWL_OK;
}

/* Adds about `loss` nepers from `omega` up, as a series R ∥ L and a shunt R + C in every mode. */
static void pad(line_circuit *circuit, double omega, double loss) {
    const pole_set *poles = &circuit->series.banks[0][0].poles;
    int k = 0;
    while (k + 1 < poles->reals && poles->pole[k + 1] <= omega)
        k++;
    const double size = loss * (1 + pow(poles->pole[k] / omega, 2));
    for (int j = 0; j < circuit->to_modes.n; j++) {
        circuit->series.banks[j][0].gain[j][k] += size;
        circuit->shunt.banks[j][0].gain[j][k] += size;
    }
}

/* Near DC the circuit is a capacitance matrix. A fit leaves it a little skew, and that gives a gain
 * in step with ω, which no pad covers since a pad's loss goes as ω². So the shunt takes it out. */
static void remove_skew(line_circuit *circuit) {
    const double share = 1e-4, omega = share * circuit->shunt.banks[0][0].poles.pole[0];
    const circuit_point point = circuit_at(circuit, omega);
    const square one = square_diagonal(point.to_modes.n, 1);
    const square even =
        square_product(square_inverse(square_sum(one, 1, point.propagation)),
                       square_product(square_sum(one, -1, point.propagation), point.admittance));
    for (int i = 0; i < even.n; i++)
        for (int j = 0; j < even.n; j++)
            circuit->shunt.banks[j][0].gain[i][0] -=
                cimag(even.at[i][j] - even.at[j][i]) / (2 * share);
}

twl_status circuit_make_passive(line_circuit *circuit, double reference, bool *passive,
                                twl_error *error) {
    const pole_set *poles = &circuit->series.banks[0][0].poles;
    const double from = poles->pole[0] / 1000, to = poles->pole[poles->reals - 1] * 100;
    const int points = (int)(POINTS_PER_DECADE * log10(to / from));
    remove_skew(circuit);
    *passive = false;
    for (int sweep = 0; sweep < MOST_SWEEPS && !*passive; sweep++) {
        *passive = sweep > 0; /* each sweep falls between the points of those before it */
        for (int p = 0; p < points; p++) {
            const double omega = from * pow(to / from, (p + fmod(0.618 * sweep, 1)) / points);
            for (int pads = 0;; pads++) {
                double excess;
                TRY(excess_gain(circuit, reference, omega, &excess, error));
                if (excess <= ROUND_OFF)
                    break;
                *passive = false;
                if (excess > LARGEST_PAD || pads == MOST_PADS)
                    return TWL_OK;
                pad(circuit, omega, ldexp(excess, pads + (sweep > 0)));
            }
        }
    }
    return TWL_OK;
}
