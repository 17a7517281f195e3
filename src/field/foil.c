/* A foil's shape, and the impedance of its metal. */
#include "field/cross_section.h"

enum { DIRECTIONS = 4096 };

/* The point of the foil that lies furthest in one of the directions. Between two such points it is
 * an arc of one insulation, or straight. */
static cplx furthest_point(const foil *of, int direction) {
    const cplx normal = turn_by(2 * PI * (direction + 0.5) / DIRECTIONS);
    if (!of->oval)
        return of->radius * normal;
    cplx best = 0;
    for (int i = 0; i < of->members; i++) {
        const cplx point = of->places[i] + of->sizes[i] * normal;
        if (!i || creal(times(point - best, conj(normal))) > 0)
            best = point;
    }
    return best;
}

double foil_perimeter(const foil *of) {
    double length = 0;
    for (int i = 0; of->oval && i < DIRECTIONS; i++)
        length += cabs(furthest_point(of, i) - furthest_point(of, i - 1));
    return of->oval ? length : 2 * PI * of->radius;
}

void foil_outline(const foil *of, int count, cplx *points) {
    const double spacing = of->perimeter / count;
    cplx from = furthest_point(of, -1), to = from;
    double behind = 0;
    for (int i = 0, direction = 0; i < count; i++) {
        while (of->oval && behind + cabs(to - from) <= i * spacing) {
            behind += cabs(to - from);
            from = to;
            to = furthest_point(of, direction++);
        }
        points[i] = of->oval ? from + (to - from) * (i * spacing - behind) / cabs(to - from)
                             : of->radius * turn_by(2 * PI * i / count);
    }
}

cplx foil_impedance(const foil *of, double f, cplx *passed) {
    *passed = 1;
    if (isinf(of->conductivity))
        return 0;
    const double resistance = 1 / (of->conductivity * of->thickness * of->perimeter);
    const cplx x = CMPLX(1, 1) * of->thickness * sqrt(PI * f * MU_0 * of->conductivity);
    *passed = 2 * cexp(-x) / (1 + cexp(-2 * x));
    /* Below its face, the metal of a closed foil is a little longer. */
    return resistance * ((f == 0 ? 1 : x / ctanh(x)) - PI * of->thickness / of->perimeter);
}
