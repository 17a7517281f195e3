#include "network/ends.h"

#include "network/cascade.h"

double reflection_of(double ohms, double reference) {
    return isinf(ohms) ? 1 : (ohms - reference) / (ohms + reference);
}

/* A through from the old references to the new, or with `sign` -1 from the new to the old. */
static void impedance_step(const algebra *with, const decomposed *step, const double *reflections,
                           double sign) {
    const int lanes = with->kernel->lanes;
    decomposed_fill(with, *step, 0, 0);
    for (int port = 0; port < with->n; port++) {
        const size_t at = (size_t)port * ((size_t)with->n + 1);
        const double gamma = sign * reflections[port], through = sqrt((1 - gamma) * (1 + gamma));
        for (int lane = 0; lane < lanes; lane++) {
            lane_set(step->ii, lanes, at, lane, gamma);
            lane_set(step->io, lanes, at, lane, through);
            lane_set(step->oi, lanes, at, lane, through);
            lane_set(step->oo, lanes, at, lane, -gamma);
        }
    }
}

unsigned change_references(algebra *with, const decomposed *s, const double *reflections,
                           const decomposed *spare, const decomposed *step) {
    impedance_step(with, step, reflections, -1);
    const unsigned singular = cascade_s(with, spare, step, s);
    impedance_step(with, step, reflections + with->n, 1);
    return singular | cascade_s(with, s, spare, step);
}
