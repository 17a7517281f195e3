/* The KHM model (Acatauassu et al., 2014). Its parameters are per kilometre, as published. */
#include "cable/pair_model.h"

enum { K1, K2, K3, H1, H2, PARAMETERS };

static void read_khm(cable *made, reader *in, const setting *group) {
    static const pair_parameter parameters[PARAMETERS] = {
        {"k1", UNIT_NONE, NOT_NEGATIVE, REQUIRED},
        {"k2", UNIT_NONE, NOT_NEGATIVE, REQUIRED},
        {"k3", UNIT_NONE, POSITIVE, REQUIRED},
        {"h1", UNIT_OHM, POSITIVE, REQUIRED},
        {"h2", UNIT_NONE, NOT_NEGATIVE, REQUIRED}};
    /* It has skin loss but no DC resistance, so it fails below the skin effect's onset. */
    pair_model_read(made, in, group, parameters, PARAMETERS, 500e3, 500e6);
}

/* Z = γ·Z₀ and Y = γ/Z₀, with a factor √f moved from γ to Z₀ so that both are finite at 0 Hz. */
static void mean(const cable *self, double f, cplx *z, cplx *y, cplx *weights) {
    (void)weights;
    const double *p = self->data;
    const double root = sqrt(f), dispersion = f > 0 ? 2 / PI * p[K2] * log(f) : 0;
    const cplx gamma = CMPLX(p[K1] + p[K2] * root, p[K1] + (p[K3] - dispersion) * root) / 1000;
    const cplx impedance = CMPLX(p[H1] * root + p[H2], -p[H2]);
    *z = gamma * impedance;
    *y = f > 0 ? gamma * f / impedance : 0;
}

const cable_model model_khm = {
    .name = "khm", .keys = "k1 k2 k3 h1 h2", .read = read_khm, .mean = mean};
