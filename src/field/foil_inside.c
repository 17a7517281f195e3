#include "field/foil_inside.h"

#include "linalg/blas.h"

#include <string.h>

enum { NODES_PER_MODE = 4 };

foil_inside foil_inside_make(arena *memory, int members, int order, bool electric) {
    foil_inside inside = {.wires = multipole_make(memory, members, order, 0),
                          .modes = foil_modes(order, electric)};
    inside.size = multipole_size(&inside.wires) + inside.modes;
    inside.nodes = NODES_PER_MODE * (inside.modes - 1);
    const size_t size = (size_t)inside.size, nodes = (size_t)inside.nodes;
    inside.energy = ARENA_NEW(memory, double, size *size);
    inside.seen = ARENA_NEW(memory, cplx, size * (size_t)(order + 1));
    inside.points = ARENA_NEW(memory, cplx, nodes);
    inside.basis = ARENA_NEW(memory, double, nodes *size);
    inside.half = ARENA_NEW(memory, double, nodes *size);
    inside.kernel = ARENA_NEW(memory, double, nodes *nodes);
    return inside;
}

static void fill_basis(foil_inside *inside) {
    for (int mode = 0; mode < inside->modes; mode++)
        for (int p = 0; p < inside->nodes; p++) {
            const cplx wave =
                turn_by(2 * PI * ((mode + 1) / 2 * p % inside->nodes) / inside->nodes);
            inside->basis[mode * inside->nodes + p] =
                (mode && mode % 2 == 0 ? cimag(wave) : creal(wave)) / inside->nodes;
        }
}

/* The potential of each source at the nodes. For the foil's own, the logarithm of a circle is left
 * out, since it is singular; its share is known exactly (Kress, Linear Integral Equations, 12.3).
 */
static void find_potentials(foil_inside *inside, const foil *screen) {
    const int nodes = inside->nodes;
    const multipole *wires = &inside->wires;
    for (int p = 0; p < nodes; p++) {
        inside->kernel[p * (nodes + 1)] = -log(screen->perimeter / (2 * PI));
        const double chord = 2 * sin(PI * p / nodes); /* between nodes that are p apart */
        for (int q = 0; p && p + q < nodes; q++)
            inside->kernel[(p + q) * nodes + q] = inside->kernel[q * nodes + p + q] =
                -log(power_of(inside->points[p + q] - inside->points[q]) / (chord * chord)) / 2;
        for (int wire = 0; wire < wires->wires; wire++) {
            const cplx arm = inside->points[p] - inside->places[wire],
                       step = wires->radii[wire] / arm;
            inside->half[multipole_index(wires, wire, 0) * nodes + p] = -log(cabs(arm));
            cplx power = 1;
            for (int m = 1; m <= wires->order; m++) {
                power = times(power, step);
                inside->half[multipole_index(wires, wire, m) * nodes + p] = creal(power);
                inside->half[(multipole_index(wires, wire, m) + 1) * nodes + p] = cimag(power);
            }
        }
    }
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, nodes, inside->modes, nodes, 1,
                inside->kernel, nodes, inside->basis, nodes, 0,
                inside->half + multipole_size(wires) * nodes, nodes);
}

static void find_energy(foil_inside *inside) {
    const int size = inside->size, own = multipole_size(&inside->wires);
    cblas_dgemm(CblasColMajor, CblasTrans, CblasNoTrans, inside->modes, size, inside->nodes, 1,
                inside->basis, inside->nodes, inside->half, inside->nodes, 0, inside->energy + own,
                size);
    for (int j = 0; j < own; j++)
        for (int i = 0; i < size; i++)
            if (i < own)
                inside->energy[j * size + i] =
                    inside->wires.coupling[i < j ? i * own + j : j * own + i];
            else
                inside->energy[i * size + j] = inside->energy[j * size + i];
    for (int mode = 1; mode < inside->modes; mode++)
        inside->energy[(own + mode) * (size + 1)] += 0.5 / (mode + mode % 2);
}

/* With u = radius/z, a line source at c is −ln z + Σ (c·u)^m/m, and a wire's w^−n is the nth power
 * of r·u/(1 − c·u); c and r are in radii. */
static void find_seen(foil_inside *inside, double radius) {
    const multipole *wires = &inside->wires;
    const int order = wires->order, own = multipole_size(wires);
    memset(inside->seen, 0, (size_t)inside->size * (size_t)(order + 1) * sizeof(cplx));
    for (int wire = 0; wire < wires->wires; wire++) {
        const cplx c = inside->places[wire] / radius;
        cplx *line = inside->seen + multipole_index(wires, wire, 0) * (order + 1),
             power = line[0] = 1;
        for (int m = 1; m <= order; m++)
            line[m] = (power = times(power, c)) / m;
        for (int n = 1; n <= order; n++) {
            cplx *first = inside->seen + multipole_index(wires, wire, n) * (order + 1),
                 *second = first + order + 1;
            for (int m = n; m <= order; m++) {
                const cplx lower = n > 1 ? first[m - 1 - 2 * (order + 1)] : m == 1;
                first[m] = wires->radii[wire] / radius * lower + times(c, first[m - 1]);
                second[m] = CMPLX(cimag(first[m]), -creal(first[m]));
            }
        }
    }
    inside->seen[own * (order + 1)] = 1;
    for (int p = 0; p < inside->nodes; p++) {
        cplx power = 1;
        for (int m = 1; m <= order; m++) {
            power = times(power, inside->points[p] / radius);
            for (int mode = 0; mode < inside->modes; mode++)
                inside->seen[(own + mode) * (order + 1) + m] +=
                    inside->basis[mode * inside->nodes + p] / m * power;
        }
    }
}

bool foil_inside_find(foil_inside *inside, const cross_section *of, const foil *screen,
                      bool electric) {
    cross_section alone = {.count = screen->members, .returns = RETURN_WIRE};
    for (int i = 0; i < screen->members; i++) {
        round_wire *wire = &alone.wires[i];
        *wire = of->wires[screen->first + i];
        wire->centre = times(wire->centre - screen->centre, conj(screen->turn));
        inside->found &= cabs(wire->centre - inside->places[i]) < 1e-12 * screen->radius &&
                         inside->wires.radii[i] == (electric ? wire->outer : wire->radius);
    }
    if (inside->found)
        return false;
    /* From the foil's own record where they agree, so that no pose's round-off is kept for others.
     */
    for (int i = 0; i < screen->members; i++) {
        if (cabs(alone.wires[i].centre - screen->places[i]) < 1e-12 * screen->radius)
            alone.wires[i].centre = screen->places[i];
        inside->places[i] = alone.wires[i].centre;
    }
    multipole_couple(&inside->wires, &alone, electric);
    foil_outline(screen, inside->nodes, inside->points);
    fill_basis(inside);
    find_potentials(inside, screen);
    find_energy(inside);
    find_seen(inside, screen->radius);
    inside->found = true;
    return true;
}
