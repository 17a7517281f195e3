#include "field/bonded.h"

#include "field/symmetric.h"

#include <string.h>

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
    parts->rest = bonded_unknowns(of, wires->order, electric) + 1;
    parts->size = parts->rest + multipole_size(wires);
    const size_t size = (size_t)parts->size, own = (size_t)multipole_size(wires),
                 outer = (size_t)multipole_size(&parts->bodies);
    parts->regions = ARENA_NEW(memory, int, own);
    parts->seen = ARENA_NEW(memory, double, outer *size);
    parts->same = ARENA_NEW(memory, int, size);
    parts->whole = ARENA_NEW(memory, double, 2 * size * size);
    parts->spare =
        ARENA_NEW(memory, double,
                  symmetric_room(2, parts->size, (int)max_size(outer, (size_t)parts->rest + 1)));
    parts->perfect = ARENA_NEW(memory, double, own *own);
    return parts;
}

/* Of a wire's sources, counted from 0 for q: then Re A(1), −Im A(1), Re A(2) and so on. */
static int source_index(const multipole *field, int wire, int source) {
    return multipole_index(field, wire, (source + 1) / 2) + (source && source % 2 == 0);
}

static int first_mode(const bonded *parts, const multipole *wires, int foil_index) {
    return foil_index * foil_modes(wires->order, parts->electric);
}

/* Where a source of a foil's inside stands among all of them. */
static int place_of_source(const bonded *parts, const cross_section *of, const multipole *wires,
                           int index, int source) {
    const multipole *own = &parts->insides[index].wires;
    if (source >= multipole_size(own))
        return first_mode(parts, wires, index) + source - multipole_size(own);
    return parts->rest +
           (source < own->unknowns
                ? multipole_index(wires, of->foils[index].first, 1) + source
                : multipole_index(wires, of->foils[index].first + source - own->unknowns, 0));
}

static double *seen_at(const bonded *parts, int source, int of_bodies) {
    return parts->seen + (ptrdiff_t)of_bodies * parts->size + source;
}

/* One source of the next body, which is a wire or a drain. */
static void place_source(bonded *parts, int at, int source) {
    parts->same[at] = source_index(&parts->bodies, parts->outside.count, source);
    *seen_at(parts, at, parts->same[at]) = 1;
}

static bool place_foil(bonded *parts, const cross_section *of, const multipole *wires, int index) {
    const foil *screen = &of->foils[index];
    foil_inside *inside = &parts->insides[index];
    const int body = parts->outside.count++, order = wires->order;
    parts->outside.wires[body] =
        (round_wire){.centre = screen->centre, .radius = screen->radius, .outer = screen->radius};
    const bool moved = foil_inside_find(inside, of, screen, parts->electric);
    for (int source = 0; source < inside->size; source++) {
        const int at = place_of_source(parts, of, wires, index, source);
        cplx turn = 1;
        for (int m = 0; m <= order; m++, turn = times(turn, screen->turn)) {
            const cplx seen = times(turn, inside->seen[source * (order + 1) + m]);
            *seen_at(parts, at, multipole_index(&parts->bodies, body, m)) = creal(seen);
            if (m)
                *seen_at(parts, at, multipole_index(&parts->bodies, body, m) + 1) = -cimag(seen);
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
                place_source(parts, parts->rest + at, source);
        }
        if (region < 0)
            outside->wires[outside->count++] = of->wires[wire];
    }
    parts->same[parts->rest - 1] = -1;
    parts->enclosed = outside->count == 0;
    parts->exposed = false;
    bool changed = !parts->enclosed;
    for (int i = 0; i < of->foil_count; i++)
        changed |= place_foil(parts, of, wires, i);
    for (int i = 0, at = first_mode(parts, wires, of->foil_count); i < of->drain_count; i++) {
        for (int source = 0; source < each; source++)
            place_source(parts, at++, source);
        outside->wires[outside->count++] = of->drains[i];
    }
    return changed;
}

static void add_to(bonded *parts, int width, int row, int column, cplx value) {
    double *entry = parts->whole + ((ptrdiff_t)column * parts->size + row) * width;
    entry[0] += creal(value);
    if (width == 2)
        entry[1] += cimag(value);
}

static void clear(bonded *parts, int width) {
    const ptrdiff_t size = parts->size;
    for (ptrdiff_t j = 0; j < size; j++)
        memset(parts->whole + j * (size + 1) * width, 0,
               (size_t)((size - j) * width) * sizeof(double));
}

/* Without foils, the sources are those of the bodies in another order, in which the wires'
 * harmonics stay together. */
static void reorder(bonded *parts, int harmonics, int width, const double *outside) {
    const ptrdiff_t size = parts->size, outer = multipole_size(&parts->bodies);
    for (ptrdiff_t j = 0; j < size; j++) {
        const ptrdiff_t b = parts->same[j],
                        run = j >= parts->rest && b < harmonics ? harmonics - b : 0;
        double *column = parts->whole + j * size * width;
        if (run)
            memcpy(column + j * width, outside + b * (outer + 1) * width,
                   (size_t)(run * width) * sizeof(double));
        for (ptrdiff_t i = j + run; i < size; i++) {
            const ptrdiff_t a = parts->same[i], at = a < b ? a * outer + b : b * outer + a;
            if (width == 1)
                column[i] = a < 0 || b < 0 ? 0 : outside[at];
            else
                ((cplx *)column)[i] = a < 0 || b < 0 ? 0 : ((const cplx *)outside)[at];
        }
    }
}

/* whole = seen·(the bodies' real coupling, or their complex load)·seenᵀ. It uses the load up. */
static void assemble_outside(bonded *parts, const cross_section *of, int width) {
    multipole *bodies = &parts->bodies;
    const int outer = multipole_size(bodies),
              first_foil = bodies->wires - of->drain_count - of->foil_count;
    if (!of->foil_count) {
        reorder(parts, 2 * of->count * bodies->order, width,
                width == 1 ? bodies->coupling : (double *)bodies->system);
        return;
    }
    double *outside = (double *)bodies->system;
    if (width == 1)
        memcpy(outside, bodies->coupling, (size_t)outer * (size_t)outer * sizeof(double));
    for (int i = 0; i < of->foil_count; i++) /* the inside has the foil's own potential */
        outside[multipole_index(bodies, first_foil + i, 0) * (outer + 1) * width] +=
            log(of->foils[i].radius);
    symmetric_mirror(width, outer, outside);
    clear(parts, width);
    symmetric_add_through(width, parts->size, outer, outside, parts->seen, parts->whole,
                          parts->spare);
}

static void add_insides(bonded *parts, const cross_section *of, const multipole *wires, int width) {
    for (int index = 0; index < of->foil_count; index++) {
        const foil_inside *inside = &parts->insides[index];
        const int harmonics = inside->wires.unknowns, own = multipole_size(&inside->wires),
                  ends[] = {harmonics, own, inside->size}; /* of runs that stay together */
        for (int run = 0, from = 0; run < 3; from = ends[run++]) {
            const int offset = place_of_source(parts, of, wires, index, from) - from;
            for (int j = 0; j < inside->size; j++) {
                const int column = place_of_source(parts, of, wires, index, j);
                double *entries = parts->whole + (ptrdiff_t)column * parts->size * width;
                for (int i = from + offset < column ? column - offset : from; i < ends[run]; i++)
                    entries[(i + offset) * width] += inside->energy[j * inside->size + i];
            }
        }
    }
}

/* A drain answers each harmonic with A = ρ·conj(B). NULL responses are a perfect conductor's −1. */
static void add_drain(bonded *parts, const cross_section *of, const multipole *wires, int width,
                      int drain, cplx own, const cplx *responses) {
    const int first = first_mode(parts, wires, of->foil_count) + drain * (2 * wires->order + 1);
    add_to(parts, width, first, first, own);
    for (int source = 1; source <= 2 * wires->order; source++) {
        const int m = (source + 1) / 2;
        add_to(parts, width, first + source, first + source,
               responses ? -m * multipole_inverse_response(responses[m - 1]) : m);
    }
}

/* Leaves the Schur complement in the wires' corner of `whole`, and returns that corner. */
static const double *eliminate(bonded *parts, multipole *wires, int width, bool with_spare) {
    if (!with_spare)
        add_to(parts, width, parts->rest - 1, parts->rest - 1, 1);
    wires->singular |=
        !symmetric_eliminate(width, parts->size, parts->rest, parts->whole, parts->spare);
    return parts->whole + (ptrdiff_t)parts->rest * (parts->size + 1) * width;
}

/* Takes perfect foils and drains out, and copies what is left. Nothing crosses a perfect foil: what
 * seems to is the error of its finite series, which `screened` is without. Either copy may be NULL.
 */
static void eliminate_perfect(bonded *parts, const cross_section *of, multipole *wires, int width,
                              double *all, double *screened) {
    const ptrdiff_t own = multipole_size(wires);
    add_insides(parts, of, wires, width);
    for (int i = 0; i < of->drain_count; i++)
        add_drain(parts, of, wires, width, i, 0, NULL);
    const double *left = eliminate(parts, wires, width, false);
    for (ptrdiff_t j = 0; j < own; j++) {
        const double *column = left + j * (parts->size + 1) * width;
        const size_t bytes = (size_t)((own - j) * width) * sizeof(double);
        if (all)
            memcpy(all + j * (own + 1) * width, column, bytes);
        if (screened)
            memcpy(screened + j * (own + 1) * width, column, bytes);
        for (ptrdiff_t i = j; screened && of->foil_count && i < own; i++)
            if (parts->regions[i] != parts->regions[j])
                memset(screened + (j * own + i) * width, 0, (size_t)width * sizeof(double));
    }
}

void bonded_couple(bonded *parts, const cross_section *of, multipole *wires, bool loaded) {
    const int width = loaded ? 2 : 1;
    parts->exposed = !parts->enclosed && !parts->electric;
    if (parts->enclosed) {
        clear(parts, width);
        for (int i = 0; i < of->drain_count; i++) /* any potential will do, as they see no wire */
            add_drain(parts, of, wires, width, i, 1, NULL);
    } else {
        assemble_outside(parts, of, width);
    }
    eliminate_perfect(parts, of, wires, width, parts->exposed ? parts->perfect : NULL,
                      loaded ? (double *)wires->system : wires->coupling);
}

void bonded_expose(bonded *parts, const cross_section *of, multipole *wires) {
    if (parts->exposed)
        return;
    multipole_couple(&parts->bodies, &parts->outside, parts->electric);
    assemble_outside(parts, of, 1);
    eliminate_perfect(parts, of, wires, 1, parts->perfect, NULL);
    parts->exposed = true;
}

/* With no shield or ground, the spare unknown holds the sum of all currents at zero. */
static void close_circuit(bonded *parts) {
    const int spare = parts->rest - 1;
    for (int source = 0; source < parts->size; source++)
        for (int body = 0; body < parts->bodies.wires; body++)
            add_to(parts, 2, source < spare ? spare : source, source < spare ? source : spare,
                   *seen_at(parts, source, multipole_index(&parts->bodies, body, 0)));
}

/* A foil is a thin sheet with the impedance of one face of its metal. That is right on the side of
 * the source. By the time that the metal is a skin depth thick the foil screens well, and what
 * crosses it is then weaker in proportion to the field that the metal passes. */
void bonded_load_lossy(bonded *parts, const cross_section *of, multipole *wires, double f,
                       cplx shield) {
    const int own = multipole_size(wires), size = parts->size;
    const cplx unit = CMPLX(0, f * MU_0);
    cplx passed[1 + MOST_FOILS] = {1}, responses[HIGHEST_ORDER];
    multipole *bodies = &parts->bodies;
    const cplx common = shield / unit;
    for (int j = bodies->unknowns, outer = multipole_size(bodies); j < outer; j++)
        for (int i = j; i < outer; i++)
            bodies->system[j * outer + i] += common;
    assemble_outside(parts, of, 2);
    add_insides(parts, of, wires, 2);
    for (int i = 0; i < of->foil_count; i++) {
        const cplx sheet = foil_impedance(&of->foils[i], f, &passed[1 + i]) / unit;
        for (int mode = 0, at = first_mode(parts, wires, i); mode < parts->insides[i].modes;
             mode++, at++)
            add_to(parts, 2, at, at, mode ? sheet / 2 : sheet);
    }
    for (int i = 0; i < of->drain_count; i++) {
        const cplx impedance = magnetic_response(&of->drains[i], f, wires->order, responses);
        add_drain(parts, of, wires, 2, i, impedance / unit, responses);
    }
    if (of->returns == RETURN_FOILS)
        close_circuit(parts);
    const cplx *left = (const cplx *)eliminate(parts, wires, 2, of->returns == RETURN_FOILS);
    for (int j = 0; j < own; j++) {
        cplx crossing[1 + MOST_FOILS];
        for (int region = 0; region <= of->foil_count; region++)
            crossing[region] = region == 1 + parts->regions[j]
                                   ? 1
                                   : times(passed[region], passed[1 + parts->regions[j]]);
        for (int i = j; i < own; i++)
            wires->system[j * own + i] = wires->coupling[j * own + i] +
                                         times(left[j * size + i] - parts->perfect[j * own + i],
                                               crossing[1 + parts->regions[i]]);
    }
}
