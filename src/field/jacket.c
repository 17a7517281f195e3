/* Inside the jacket, sources send out harmonics (R/z)^k about the axis, and get back (z/R)^k. The
 * answer is a matrix over their cosines and sines, and last the whole charge. */
#include "field/jacket.h"

#include "field/symmetric.h"
#include "linalg/blas.h"

int jacket_order(const cross_section *of, int order) {
    double thinnest = INFINITY;
    for (int i = 0; i < of->count && jacket_acts(of); i++)
        if (foil_of_wire(of, i) < 0)
            thinnest = fmin(thinnest, of->wires[i].outer);
    /* A wire's harmonic m, at the wall, is about harmonic m·R/r of the jacket. */
    return isinf(thinnest)
               ? 0
               : (int)fmin(HIGHEST_ORDER, 4 + (order + 2) * of->jacket.inner / thinnest);
}

jacket_field jacket_make(arena *memory, int harmonics, int sources) {
    const size_t size = 2 * (size_t)harmonics + 1;
    jacket_field jacket = {.tube = multipole_make(memory, 1, harmonics, 0),
                           .pivots = ARENA_NEW(memory, int, size),
                           .half = ARENA_NEW(memory, cplx, 2 * size * (size_t)sources)};
    for (int i = 0; i < KEPT_ANSWERS; i++)
        jacket.answers[i] = ARENA_NEW(memory, cplx, size * size);
    return jacket;
}

/* What the tube does to one harmonic from within and from without. */
typedef struct {
    cplx back_in, out, in, back_out;
} tube_wall;

static tube_wall wall_of(cplx filling, cplx plastic, double ratio, int k) {
    const cplx first = (filling - plastic) / (filling + plastic),
               second = (plastic - 1) / (plastic + 1);
    const double g = pow(ratio, k);
    const cplx echoes = 1 / (1 + first * second * g * g);
    return (tube_wall){(first + second * g * g) * echoes, (1 + first) * (1 + second) * g * echoes,
                       (1 - first) * (1 - second) * g * echoes, -(second + first * g * g) * echoes};
}

static void find_answer(jacket_field *jacket, const cross_section *of, cplx dispersion,
                        cplx *answer) {
    multipole *tube = &jacket->tube;
    const int size = multipole_size(tube), last = size - 1;
    const double inner = of->jacket.inner, outer = of->jacket.outer;
    const cplx filling = permittivity_at(of->filling, dispersion),
               plastic = permittivity_at(of->jacket.plastic, dispersion);
    multipole_couple(tube,
                     &(cross_section){.count = 1,
                                      .wires = {{.outer = outer}},
                                      .returns = of->returns,
                                      .distance = of->distance},
                     true);
    symmetric_mirror(1, size, tube->coupling);
    for (int j = 0; j < size; j++) {
        const int k = j / 2 + 1;
        const tube_wall wall = j < last ? wall_of(filling, plastic, inner / outer, k)
                                        : (tube_wall){.out = k * filling};
        for (int i = 0; i < size; i++) {
            const double image = ((i + j) % 2 ? -1 : 1) * tube->coupling[j * size + i] /
                                 multipole_weight(tube, i); /* a sine's sign is the other */
            tube->system[j * size + i] = (i == j) - image * wall.back_out;
            answer[j * size + i] = image * wall.out / k;
        }
    }
    tube->singular |= 0 != LAPACKE_zgesv_work(LAPACK_COL_MAJOR, size, size, tube->system, size,
                                              jacket->pivots, answer, size);
    for (int i = 0; i < last; i++) {
        const int k = i / 2 + 1;
        const tube_wall wall = wall_of(filling, plastic, inner / outer, k);
        for (int j = 0; j < size; j++)
            answer[j * size + i] *= wall.in;
        answer[i * size + i] += wall.back_in / k;
    }
    answer[size * size - 1] += filling / plastic * log(outer / inner) + log(inner);
}

static const cplx *answer_at(jacket_field *jacket, const cross_section *of, cplx dispersion) {
    for (int i = 0; i < KEPT_ANSWERS && i < jacket->found; i++)
        if (jacket->dispersions[i] == dispersion)
            return jacket->answers[i];
    const int place = jacket->found++ % KEPT_ANSWERS;
    jacket->dispersions[place] = dispersion;
    find_answer(jacket, of, dispersion, jacket->answers[place]);
    return jacket->answers[place];
}

void jacket_load(jacket_field *jacket, const cross_section *of, cplx dispersion,
                 multipole *inside) {
    cross_section open = *of;
    open.returns = RETURN_WIRE;
    open.distance = of->jacket.inner;
    multipole_couple(inside, &open, true);
    const int size = multipole_size(inside), count = multipole_size(&jacket->tube);
    const cplx *answer = answer_at(jacket, of, dispersion);
    if (cimag(dispersion) != 0) {
        multipole_load(inside, NULL);
        symmetric_add_through(2, size, count, (const double *)answer, inside->shield,
                              (double *)inside->system, (double *)jacket->half);
    } else {
        double *real = (double *)jacket->tube.system;
        for (int i = 0; i < count * count; i++)
            real[i] = creal(answer[i]);
        symmetric_add_through(1, size, count, real, inside->shield, inside->coupling,
                              (double *)jacket->half);
    }
    inside->singular |= jacket->tube.singular;
}
