#include "analysis/line_figures.h"

/* The orthogonal basis has half a pair's loop impedance, and twice its admittance. */
static double loop_factor(const mode_layout *layout) {
    return layout->wires ? 2 : 1;
}

pair_figures figures_of_pair(const mode_layout *layout, const cplx *z, const cplx *y, double f,
                             int pair) {
    const int own = pair * layout->modes + pair;
    const double omega = 2 * PI * f;
    const cplx series = csqrt(z[own] * loop_factor(layout)),
               shunt = csqrt(y[own] / loop_factor(layout));
    const cplx gamma = series * shunt;
    return (pair_figures){series / shunt, omega / cimag(gamma), DB_PER_NEPER * creal(gamma),
                          cimag(shunt * shunt) / omega,
                          layout->wires ? 2 * cimag(y[own + layout->pairs]) / omega : 0};
}

pair_coupling coupling_of_pairs(const mode_layout *layout, const cplx *z, const cplx *y, double f,
                                int a, int b) {
    const int at = a * layout->modes + b;
    const double omega = 2 * PI * f;
    return (pair_coupling){-4 * cimag(y[at]) / loop_factor(layout) / omega,
                           cimag(z[at]) * loop_factor(layout) / omega};
}
