/* Without G, the characteristic admittance goes to 0 as √s, which no filter follows. So below a
 * corner at which the line is still electrically short, R and G move out of it and into its ends.
 * What is left is a plain through at DC, and the circuit's DC resistance is exact. */
#include "analysis/circuit/fit_target.h"

#include "linalg/blas.h"

#define SHORT_LINE 3e-3 /* |Z·Y| up to which lumping R and G costs under 0.1% */
#define DEAD_NEPERS 7.5
#define BASIS_NEPERS 2.5 /* the modes are those at this loss, where their coupling matters most */
#define FAR_BEYOND 100   /* times `stop` */
enum { COARSE_PER_DECADE = 14, FINE_PER_DECADE = 90, MOST_SAMPLES = 1500 };

static void modal_matrices(const uniform_line *line, square to_modes, double omega, square *z,
                           square *y) {
    uniform_matrices(line, omega, z, y);
    *z = square_congruent(to_modes, *z);
    *y = square_congruent(square_transposed(square_inverse(to_modes)), *y);
}

/* The highest frequency up to `stop` at which a mode, taken alone, loses no more than `nepers`. */
static double reach(const uniform_line *line, square to_modes, int mode, double nepers,
                    cplx *gamma) {
    double omega = 2 * PI * line->stop;
    for (;; omega /= 1.1) {
        square z, y;
        modal_matrices(line, to_modes, omega, &z, &y);
        *gamma = csqrt(z.at[mode][mode]) * csqrt(y.at[mode][mode]);
        if (!(creal(*gamma) > nepers) || omega < 1)
            return omega;
    }
}

/* Solves L·C·x = λ·x. L includes the skin effect, which parts modes of one velocity. */
static twl_status find_modes(const uniform_line *line, square *to_modes, twl_error *error) {
    const square pairing = uniform_pairing(line);
    const int n = pairing.n;
    cplx gamma;
    square z, y, vectors = {.n = n};
    modal_matrices(line, pairing, reach(line, pairing, 0, BASIS_NEPERS, &gamma), &z, &y);
    double l[MOST_ROWS][MOST_ROWS], c[MOST_ROWS][MOST_ROWS], values[MOST_ROWS], work[8 * MOST_ROWS];
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++) {
            l[i][j] = cimag(z.at[i][j]);
            c[i][j] = cimag(y.at[i][j]);
        }
    if (LAPACKE_dsygv_work(LAPACK_COL_MAJOR, 2, 'V', 'U', n, l[0], MOST_ROWS, c[0], MOST_ROWS,
                           values, work, (int)COUNT_OF(work)) ||
        !(values[0] > 0))
        return FAIL(error, TWL_INVALID,
                    "the cable's L or C is not positive in this band; lower the stop frequency");
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
            vectors.at[i][j] = l[j][i] * pow(values[j], 0.25);
    *to_modes = square_product(square_inverse(vectors), pairing);
    const double noise = 1e-12 * square_norm(*to_modes);
    for (int i = 0; i < n * n; i++)
        if (cabs(to_modes->at[i / n][i % n]) < noise)
            to_modes->at[i / n][i % n] = 0;
    return TWL_OK;
}

static double find_corner(const uniform_line *line, square r) {
    double omega = 2 * PI * line->stop / 30;
    for (;; omega /= 1.5) {
        square z, y;
        uniform_matrices(line, omega, &z, &y);
        y = square_sum(y, -1, square_real(y));
        const double reactive = square_norm(square_product(y, square_sum(z, -1, r)));
        if (!(square_norm(square_product(y, r)) > SHORT_LINE || reactive > SHORT_LINE / 10) ||
            omega < 1e-9)
            return omega;
    }
}

/* The waves of the line that is left when `r` and `g` have gone to its ends. */
static wave_sample sample(const uniform_line *line, const fit_target *target, square r, square g,
                          double omega) {
    const cplx moved = target->corner / CMPLX(target->corner, omega);
    square z, y;
    modal_matrices(line, target->to_modes, omega, &z, &y);
    const circuit_point waves = uniform_waves(square_sum(z, -moved, r), square_sum(y, -moved, g));
    return (wave_sample){omega, waves.admittance, waves.propagation};
}

twl_status fit_target_make(arena *memory, const uniform_line *line, fit_target *target,
                           twl_error *error) {
    *target = (fit_target){.stop = 2 * PI * line->stop,
                           .light = line->length / LIGHT_SPEED,
                           .samples = ARENA_NEW(memory, wave_sample, MOST_SAMPLES)};
    if (!target->samples)
        return FAIL_MEMORY(error);
    TRY(find_modes(line, &target->to_modes, error));
    const int n = target->to_modes.n;
    double lowest = INFINITY, highest = 0;
    for (int j = 0; j < n; j++) {
        cplx gamma;
        target->top[j] = reach(line, target->to_modes, j, DEAD_NEPERS, &gamma);
        target->delay[j] = cimag(gamma) / target->top[j];
        lowest = fmin(lowest, target->top[j]);
        highest = fmax(highest, target->top[j]);
    }

    square r, g;
    uniform_matrices(line, 0, &r, &g);
    target->corner = find_corner(line, square_real(r));
    modal_matrices(line, target->to_modes, 0, &r, &g);
    r = square_real(r);
    g = square_real(g);
    const square rg = square_product(r, g), one = square_diagonal(n, 1);
    const bool leaky = square_norm(rg) > SHORT_LINE;
    if (leaky) /* then the admittance has a DC value of its own */
        r = g = square_diagonal(n, 0);
    /* The T that equals the line at DC: the series of tanh(x/2)/x and sinh(x)/2x, with x² = R·G. */
    const square second = square_product(rg, rg);
    target->series = square_product(
        square_sum(square_sum(square_scaled(0.5, one), -1.0 / 24, rg), 1.0 / 240, second), r);
    target->shunt = square_product(
        g, square_sum(square_sum(square_scaled(0.5, one), 1.0 / 12, rg), 1.0 / 240, second));
    target->dc = sample(line, target, r, g, leaky ? 0 : target->corner / 30);
    target->dc.admittance = square_real(target->dc.admittance);
    target->dc.propagation = leaky ? square_real(target->dc.propagation) : one;

    double omega = target->corner / 10;
    while (omega < FAR_BEYOND * target->stop && target->count < MOST_SAMPLES) {
        target->samples[target->count++] = sample(line, target, r, g, omega);
        const bool fine = omega > lowest / 10 && omega < 2 * highest;
        const double next = omega * pow(10, 1.0 / (fine ? FINE_PER_DECADE : COARSE_PER_DECADE));
        omega = omega < target->stop ? fmin(next, target->stop) : next;
    }
    return TWL_OK;
}
