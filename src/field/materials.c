/* How dielectrics, wires and shields respond to a field at a frequency. */
#include "field/cross_section.h"

#include "base/bounds.h"
#include "field/skin_fit.h"

#define DEBYE_LOWEST 10.0 /* Hz: the corners between which the loss tangent is flat */
#define DEBYE_HIGHEST 1e12
#define ASYMPTOTIC_BESSEL 1e7

enum { SHIELD_LAYERS = 64 };

static cplx debye_shape(double f) {
    return clog(CMPLX(DEBYE_HIGHEST, f) / CMPLX(DEBYE_LOWEST, f));
}

cplx dielectric_dispersion(double f) {
    const cplx stated = debye_shape(1e6);
    return (debye_shape(f) - creal(stated)) / -cimag(stated);
}

void electric_response(const round_wire *wire, cplx ratio, int order, cplx *response) {
    const double step = (wire->radius / wire->outer) * (wire->radius / wire->outer);
    double t = 1;
    for (int m = 0; m < order; m++) {
        t *= step;
        response[m] = ((1 - t) - ratio * (1 + t)) / ((1 - t) + ratio * (1 + t));
    }
}

/* ρ(m) = J(m+1)/J(m−1) at x = ka. The ratios J(m)/J(m−1) come from their continued fraction, run
 * downward from where its start no longer matters, so nothing overflows. */
static cplx solid_response(const round_wire *wire, double f, int order, cplx *response) {
    const bool perfect = isinf(wire->conductivity);
    const double resistance = 1 / (PI * wire->radius * wire->radius * wire->conductivity);
    for (int m = 0; m < order; m++)
        response[m] = perfect ? -1 : 0;
    if (perfect || f == 0)
        return resistance;
    const cplx x = CMPLX(1, -1) * wire->radius * sqrt(PI * f * MU_0 * wire->conductivity),
               inverse = 1 / x;
    const bool far = cabs(x) > ASYMPTOTIC_BESSEL;
    cplx ratio = 0;
    for (int m = order + (far ? 1 : 20 + (int)(8 * sqrt(cabs(x)))); m >= 1; m--) {
        const cplx above = ratio;
        const cplx below = 2 * m * inverse - above;
        ratio = far ? CMPLX(0, -1) + (m - 0.5) * inverse : conj(below) / power_of(below);
        if (m <= order)
            response[m - 1] = above * ratio;
    }
    return resistance * x / (2 * ratio);
}

/* Harmonics above the fit's hardly reach a neighbour. They are those of a solid wire of the same
 * resistance. Above the fit's band the skin is thin, and all goes as 1/√f. */
cplx magnetic_response(const round_wire *wire, double f, int order, cplx *response) {
    if (wire->strands <= 1 || isinf(wire->conductivity))
        return solid_response(wire, f, order, response);
    const double each = wire->conductivity * wire->strand_radius * wire->strand_radius,
                 resistance = 1 / (PI * wire->strands * each);
    const round_wire solid = {.radius = wire->radius,
                              .conductivity = wire->strands * each / (wire->radius * wire->radius)};
    if (f == 0 || order >= BUNDLE_ANSWERS)
        solid_response(&solid, f, order, response);
    if (f == 0)
        return resistance;
    const double scaled = f * MU_0 * each / BUNDLE_DIFFUSION,
                 within = fmin(scaled, HIGHEST_FREQUENCY);
    cplx answers[BUNDLE_ANSWERS] = {0};
    skin_add(wire->bundle, BUNDLE_ANSWERS, within, answers);
    const cplx unit = CMPLX(0, -sqrt(within / scaled) / (2 * PI * within));
    for (int m = 1; m <= order && m < BUNDLE_ANSWERS; m++)
        response[m - 1] = answers[m] * unit - 1;
    return resistance + CMPLX(0, f * MU_0) * answers[0] * unit;
}

cplx proximity_left(const round_wire *wire, double f) {
    cplx response;
    magnetic_response(wire, f, 1, &response);
    return 1 + response;
}

/* The wall in thin layers, the thinnest at the inside, where the current is. */
typedef struct {
    double width[SHIELD_LAYERS];     /* in ln r */
    double diffusion[SHIELD_LAYERS]; /* ωμσr² */
} wall;

/* u = r·A'/A at the inner surface. Through each layer it goes as along a transmission line in ln r,
 * with κ² = m² + jωμσr². Layers under 20 nepers of metal are out of sight. */
static cplx wall_slope(const wall *layers, int seen, int m) {
    cplx u = -m;
    for (int layer = seen - 1; layer >= 0; layer--) {
        const cplx square = CMPLX(m * m, layers->diffusion[layer]),
                   x2 = square * layers->width[layer] * layers->width[layer];
        const cplx t =
            power_of(x2) < 1e-6
                ? layers->width[layer] * (1 - x2 * (1.0 / 3 - x2 * (2.0 / 15 - x2 * (17.0 / 315))))
                : ctanh(csqrt(square) * layers->width[layer]) / csqrt(square);
        const cplx below = 1 - times(u, t);
        u = times(u - times(square, t), conj(below)) / power_of(below);
    }
    return u;
}

cplx shield_response(const cross_section *of, double f, int order, cplx *excess) {
    const double inner = of->distance, depth = log1p(of->shield_thickness / inner),
                 unit = depth / pow(SHIELD_LAYERS, 3);
    wall layers;
    int seen = 0;
    for (double nepers = 0; seen < SHIELD_LAYERS && nepers < 20; seen++) {
        const double from = unit * seen * seen * seen, width = unit * (3 * seen * (seen + 1) + 1);
        layers.width[seen] = width;
        layers.diffusion[seen] = 2 * PI * f * MU_0 * of->shield_conductivity * inner * inner *
                                 exp(2 * from) * expm1(2 * width) / (2 * width);
        nepers += sqrt(layers.diffusion[seen] / 2) * width;
    }
    for (int m = 1; m <= order; m++)
        excess[m - 1] = 2 * m / (m - wall_slope(&layers, seen, m));
    if (f == 0)
        return 1 / (PI * of->shield_thickness * (2 * inner + of->shield_thickness) *
                    of->shield_conductivity);
    return CMPLX(0, -f * MU_0) / wall_slope(&layers, seen, 0);
}

bool return_is_lossy(const cross_section *of) {
    bool lossy = shield_is_lossy(of);
    for (int i = 0; i < of->foil_count; i++)
        lossy |= isfinite(of->foils[i].conductivity);
    for (int i = 0; i < of->drain_count; i++)
        lossy |= isfinite(of->drains[i].conductivity);
    return lossy;
}

double return_resistance(const cross_section *of) {
    const double shield = shield_is_lossy(of) ? creal(shield_response(of, 0, 0, NULL)) : 0;
    double conductance = of->returns == RETURN_FOILS ? 0 : 1 / shield;
    cplx unused;
    for (int i = 0; i < of->foil_count; i++)
        conductance += 1 / creal(foil_impedance(&of->foils[i], 0, &unused));
    for (int i = 0; i < of->drain_count; i++)
        conductance += 1 / creal(magnetic_response(&of->drains[i], 0, 0, NULL));
    return has_bonded_parts(of) ? 1 / conductance : shield;
}
