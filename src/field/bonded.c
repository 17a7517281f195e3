#include "field/bonded.h"

#include "linalg/blas.h"

int bonded_unknowns(const cross_section *of, int order, bool electric) {
    return of->foil_count * foil_modes(order, electric) + of->drain_count * (2 * order + 1);
}

bonded *bonded_make(arena *memory, const cross_section *of, const multipole *wires,
                    int shield_order, bool electric) {
    bonded *parts = has_bonded_parts(of) ? ARENA_NEW(memory, bonded, 1) : NULL;
    if (!parts)
        return NULL;
    int bodies = of->count + of->drain_count;
    for (int i = 0; i < of->foil_count; i++) {
        parts->insides[i] = foil_inside_make(memory, of->foils[i].members, wires->order, electric);
        bodies -= of->foils[i].members - 1;
    }
    parts->electric = electric;
    parts->bodies = multipole_make(memory, bodies, wires->order, shield_order);
    parts->size = multipole_size(wires) + bonded_unknowns(of, wires->order, electric) + 1;
    const size_t size = (size_t)parts->size, own = (size_t)multipole_size(wires),
                 outer = (size_t)multipole_size(&parts->bodies);
    parts->regions = ARENA_NEW(memory, int, own);
    parts->seen = ARENA_NEW(memory, double, outer *size);
    parts->half = ARENA_NEW(memory, cplx, outer * size);
    parts->whole = ARENA_NEW(memory, cplx, size * (size + 1));
    parts->perfect = ARENA_NEW(memory, cplx, own * own);
    parts->pivots = ARENA_NEW(memory, int, size);
    return parts;
}

/* Of a wire's sources, counted from 0 for q: then Re A(1), −Im A(1), Re A(2) and so on. */
static int source_index(const multipole *field, int wire, int source) {
    return multipole_index(field, wire, (source + 1) / 2) + (source && source % 2 == 0);
}

static int first_mode(const bonded *parts, const multipole *wires, int foil_index) {
    return multipole_size(wires) + foil_index * foil_modes(wires->order, parts->electric);
}

/* Where a source of a foil's inside stands among all of them. */
static int place_of_source(const bonded *parts, const cross_section *of, const multipole *wires,
                           int index, int source) {
    const multipole *own = &parts->insides[index].wires;
    if (source >= multipole_size(own))
        return first_mode(parts, wires, index) + source - multipole_size(own);
    return source < own->unknowns
               ? multipole_index(wires, of->foils[index].first, 1) + source
               : multipole_index(wires, of->foils[index].first + source - own->unknowns, 0);
}

static double *seen_column(const bonded *parts, int source) {
    return parts->seen + (ptrdiff_t)source * multipole_size(&parts->bodies);
}

static bool place_foil(bonded *parts, const cross_section *of, const multipole *wires, int index) {
    const foil *screen = &of->foils[index];
    foil_inside *inside = &parts->insides[index];
    const int body = parts->outside.count++, order = wires->order;
    parts->outside.wires[body] =
        (round_wire){.centre = screen->centre, .radius = screen->radius, .outer = screen->radius};
    const bool moved = foil_inside_find(inside, of, screen, parts->electric);
    for (int source = 0; source < inside->size; source++) {
        double *column = seen_column(parts, place_of_source(parts, of, wires, index, source));
        cplx turn = 1;
        for (int m = 0; m <= order; m++, turn = times(turn, screen->turn)) {
            const cplx seen = times(turn, inside->seen[source * (order + 1) + m]);
            column[multipole_index(&parts->bodies, body, m)] = creal(seen);
            if (m)
                column[multipole_index(&parts->bodies, body, m) + 1] = -cimag(seen);
        }
    }
    return moved;
}

bool bonded_place(bonded *parts, const cross_section *of, multipole *wires) {
    const int each = 2 * wires->order + 1;
    cross_section *outside = &parts->outside;
    *outside = *of;
    outside->count = 0;
    for (int wire = 0; wire < of->count; wire++) {
        const int region = foil_of_wire(of, wire);
        wires->radii[wire] = parts->electric ? of->wires[wire].outer : of->wires[wire].radius;
        wires->turns[wire] = region < 0 ? 1 : of->foils[region].turn;
        for (int source = 0; source < each; source++) {
            const int at = source_index(wires, wire, source);
            parts->regions[at] = region;
            if (region < 0)
                seen_column(parts, at)[source_index(&parts->bodies, outside->count, source)] = 1;
        }
        if (region < 0)
            outside->wires[outside->count++] = of->wires[wire];
    }
    bool changed = outside->count > 0;
    for (int i = 0; i < of->foil_count; i++)
        changed |= place_foil(parts, of, wires, i);
    for (int i = 0, at = first_mode(parts, wires, of->foil_count); i < of->drain_count; i++) {
        for (int source = 0; source < each; source++)
            seen_column(parts, at++)[source_index(&parts->bodies, outside->count, source)] = 1;
        outside->wires[outside->count++] = of->drains[i];
    }
    return changed;
}

/* whole = seenᵀ·(the bodies' system, made symmetric)·seen, and what happens inside each foil. A
 * complex matrix times a real one is a real product with twice the rows. */
static void assemble(bonded *parts, const cross_section *of, const multipole *wires, cplx common) {
    multipole *bodies = &parts->bodies;
    const int outer = multipole_size(bodies), size = parts->size,
              first_foil = bodies->wires - of->drain_count - of->foil_count;
    for (int j = 0; j < outer; j++)
        for (int i = 0; i < outer; i++) {
            cplx *entry = &bodies->system[j * outer + i];
            *entry = *entry * multipole_weight(bodies, i) +
                     (i >= bodies->unknowns && j >= bodies->unknowns ? common : 0);
        }
    for (int i = 0; i < of->foil_count; i++) /* the inside has the foil's own potential */
        bodies->system[multipole_index(bodies, first_foil + i, 0) * (outer + 1)] +=
            log(of->foils[i].radius);
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, 2 * outer, size, outer, 1,
                (double *)bodies->system, 2 * outer, parts->seen, outer, 0, (double *)parts->whole,
                2 * outer);
    for (int j = 0; j < size; j++)
        for (int i = 0; i < outer; i++)
            parts->half[i * size + j] = parts->whole[j * outer + i];
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, 2 * size, size, outer, 1,
                (double *)parts->half, 2 * size, parts->seen, outer, 0, (double *)parts->whole,
                2 * size);
    for (int index = 0; index < of->foil_count; index++) {
        const foil_inside *inside = &parts->insides[index];
        for (int j = 0; j < inside->size; j++) {
            cplx *column =
                parts->whole + (ptrdiff_t)place_of_source(parts, of, wires, index, j) * size;
            for (int i = 0; i < inside->size; i++)
                column[place_of_source(parts, of, wires, index, i)] +=
                    inside->energy[j * inside->size + i];
        }
    }
}

/* A drain answers each harmonic with A = ρ·conj(B). NULL responses are a perfect conductor's −1. */
static void add_drain(bonded *parts, const multipole *wires, int first, cplx own,
                      const cplx *responses) {
    cplx *diagonal = parts->whole + (ptrdiff_t)first * (parts->size + 1);
    *diagonal += own;
    for (int source = 1; source <= 2 * wires->order; source++) {
        const int m = (source + 1) / 2;
        diagonal[source * (parts->size + 1)] -= responses ? m / responses[m - 1] : -m;
    }
}

/* Leaves the Schur complement in the wires' corner of `whole`. */
static void eliminate(bonded *parts, multipole *wires, bool with_spare) {
    const int own = multipole_size(wires), size = parts->size, rest = size - own - !with_spare;
    cplx *below = parts->whole + own, *beside = parts->whole + (ptrdiff_t)own * size;
    const cplx minus = -1, plus = 1;
    wires->singular |= 0 != LAPACKE_zgesv_work(LAPACK_COL_MAJOR, rest, own, beside + own, size,
                                               parts->pivots, below, size);
    cblas_zgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, own, own, rest, &minus, beside, size,
                below, size, &plus, parts->whole, size);
}

void bonded_load_perfect(bonded *parts, const cross_section *of, multipole *wires) {
    const int own = multipole_size(wires);
    assemble(parts, of, wires, 0);
    for (int i = 0; i < of->drain_count; i++)
        add_drain(parts, wires,
                  first_mode(parts, wires, of->foil_count) + i * (2 * wires->order + 1), 0, NULL);
    eliminate(parts, wires, false);
    /* Nothing crosses a perfect foil. What seems to is the error of its finite series. */
    for (int j = 0; j < own; j++)
        for (int i = 0; i < own; i++) {
            const cplx entry = parts->perfect[j * own + i] = parts->whole[j * parts->size + i];
            wires->system[j * own + i] =
                parts->regions[i] == parts->regions[j] ? entry / multipole_weight(wires, i) : 0;
        }
}

/* With no shield or ground, the spare unknown holds the sum of all currents at zero. */
static void close_circuit(bonded *parts) {
    const int last = parts->size - 1;
    for (int source = 0; source < last; source++) {
        double current = 0;
        for (int body = 0; body < parts->bodies.wires; body++)
            current += seen_column(parts, source)[multipole_index(&parts->bodies, body, 0)];
        parts->whole[last * parts->size + source] = parts->whole[source * parts->size + last] =
            current;
    }
}

/* A foil is a thin sheet with the impedance of one face of its metal. That is right on the side of
 * the source. By the time that the metal is a skin depth thick the foil screens well, and what
 * crosses it is then weaker in proportion to the field that the metal passes. */
void bonded_load_lossy(bonded *parts, const cross_section *of, multipole *wires, double f,
                       cplx shield) {
    const int own = multipole_size(wires), size = parts->size;
    const cplx unit = CMPLX(0, f * MU_0);
    cplx passed[1 + MOST_FOILS] = {1}, responses[HIGHEST_ORDER];
    assemble(parts, of, wires, shield / unit);
    for (int i = 0; i < of->foil_count; i++) {
        const cplx sheet = foil_impedance(&of->foils[i], f, &passed[1 + i]) / unit;
        for (int mode = 0; mode < parts->insides[i].modes; mode++)
            parts->whole[(first_mode(parts, wires, i) + mode) * (size + 1)] +=
                mode ? sheet / 2 : sheet;
    }
    for (int i = 0; i < of->drain_count; i++) {
        const cplx impedance = magnetic_response(&of->drains[i], f, wires->order, responses);
        add_drain(parts, wires,
                  first_mode(parts, wires, of->foil_count) + i * (2 * wires->order + 1),
                  impedance / unit, responses);
    }
    if (of->returns == RETURN_FOILS)
        close_circuit(parts);
    eliminate(parts, wires, of->returns == RETURN_FOILS);
    for (int j = 0; j < own; j++)
        for (int i = 0; i < own; i++) {
            cplx excess = parts->whole[j * size + i] - parts->perfect[j * own + i];
            if (parts->regions[i] != parts->regions[j])
                excess = times(excess,
                               times(passed[1 + parts->regions[i]], passed[1 + parts->regions[j]]));
            wires->system[j * own + i] =
                wires->coupling[j * own + i] + excess / multipole_weight(wires, i);
        }
}
