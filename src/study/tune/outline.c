#include "study/tune/outline.h"

static size_t index_of(const two_sweeps *both, size_t point, size_t row, size_t column) {
    return (point * 2 * both->pairs + row) * 2 * both->pairs + column;
}

/* Its phase is that by which the measured transmission leads the simulated one. */
static cplx lead(const two_sweeps *both, size_t point, size_t pair) {
    const size_t at = index_of(both, point, both->pairs + pair, pair);
    return both->measured[at] * conj(both->simulated[at]);
}

/* Neighbouring frequencies leave no doubt of the turns, and those further apart are more precise.
 */
static double extra_delay(const two_sweeps *both, size_t pair) {
    const double *f = both->frequencies;
    double delay = 0;
    for (size_t apart = 1; 2 * apart <= both->points; apart *= 2) {
        cplx sum = 0;
        double weights = 0, spans = 0;
        for (size_t k = 0; k + apart < both->points; k++) {
            const double span = f[k + apart] - f[k];
            const cplx step = lead(both, k + apart, pair) * conj(lead(both, k, pair));
            sum += step * turn_by(-2 * PI * span * delay);
            weights += cabs(step);
            spans += cabs(step) * span;
        }
        if (spans > 0)
            delay += carg(sum) * weights / (2 * PI * spans);
    }
    return delay;
}

static double extra_gain(const two_sweeps *both, size_t pair, size_t first, size_t end) {
    double measured = 1e-300, simulated = 1e-300;
    for (size_t k = first; k < end; k++) {
        const size_t at = index_of(both, k, both->pairs + pair, pair);
        measured += power_of(both->measured[at]);
        simulated += power_of(both->simulated[at]);
    }
    return log(simulated / measured) / 2;
}

/* Under a Hann window the echoes average out, which leaves the mismatch at the port. */
static cplx extra_reflection(const two_sweeps *both, size_t port) {
    cplx sum = 0;
    for (size_t k = 0; k < both->points; k++) {
        const size_t at = index_of(both, k, port, port);
        sum += (both->simulated[at] - both->measured[at]) *
               (1 - cos(2 * PI * ((double)k + 0.5) / (double)both->points));
    }
    return sum / (double)both->points;
}

void outline_differences(const two_sweeps *both, double delay_unit, double *values) {
    for (size_t pair = 0; pair < both->pairs; pair++) {
        *values++ = extra_delay(both, pair) / delay_unit;
        *values++ = extra_gain(both, pair, 0, both->points / 2);
        *values++ = extra_gain(both, pair, both->points / 2, both->points);
        for (size_t end = 0; end < 2; end++) {
            const cplx reflection = extra_reflection(both, end * both->pairs + pair);
            *values++ = creal(reflection);
            *values++ = cimag(reflection);
        }
    }
}
