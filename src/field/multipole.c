#include "field/multipole.h"

#include "field/symmetric.h"
#include "linalg/blas.h"
#include "linalg/kernel.h"

#include <string.h>

#define FAINTEST 1e-100 /* stands for a response of 0, which has no inverse */

multipole multipole_make(arena *memory, int wires, int order, int shield_order) {
    blas_prepare();
    multipole field = {.wires = wires,
                       .order = order,
                       .unknowns = 2 * wires * order,
                       .shield_order = shield_order};
    const size_t size = (size_t)field.unknowns + (size_t)wires;
    field.coupling = ARENA_NEW(memory, double, size *size);
    field.shield = ARENA_NEW(memory, double, size *(2 * (size_t)shield_order + 1));
    field.system = ARENA_NEW(memory, cplx, size * (size + 1));
    field.incident = ARENA_NEW(memory, double, size *(size_t)wires);
    field.spare = ARENA_NEW(memory, double, symmetric_room(2, (int)size, (int)size + shield_order));
    field.series = ARENA_NEW(memory, cplx, 2 * ((size_t)order + 1));
    for (int i = 0; i < wires; i++)
        field.turns[i] = 1;
    return field;
}

/* Seen from one wire, the multipoles of another, or of its image, are all powers of one Möbius
 * function (α + βw)/(1 + δw), and the line source is level − ln(1 + δw). All 0 is no source. */
typedef struct {
    double level;
    cplx alpha, beta, delta;
} source_view;

static source_view view_of(cplx d, cplx alpha, cplx beta, cplx delta) {
    const cplx inverse = conj(d) / power_of(d);
    return (source_view){-log(power_of(d)) / 2, times(alpha, inverse), times(beta, inverse),
                         times(delta, inverse)};
}

static source_view view_of_image(const cross_section *of, cplx here, double mine, cplx there,
                                 double theirs) {
    if (of->returns == RETURN_GROUND)
        return view_of(here - (conj(there) - CMPLX(0, 2 * of->distance)), theirs, 0, mine);
    if (of->returns != RETURN_SHIELD)
        return (source_view){0};
    return view_of(of->distance - times(conj(there), here) / of->distance,
                   theirs * here / of->distance, theirs * mine / of->distance,
                   -conj(there) * mine / of->distance);
}

static void couple_line(const multipole *field, int to, int from, const source_view *direct,
                        const source_view *image) {
    const ptrdiff_t size = multipole_size(field);
    double *row = field->coupling + multipole_index(field, from, 0);
    field->coupling[multipole_index(field, from, 0) * size + multipole_index(field, to, 0)] =
        direct->level - image->level;
    cplx own = 1, mirrored = 1;
    for (int n = 1; n <= field->order; n++) {
        own = times(own, -direct->delta);
        mirrored = times(mirrored, -image->delta);
        row[multipole_index(field, to, n) * size] = creal(own - mirrored);
        row[(multipole_index(field, to, n) + 1) * size] = cimag(own - mirrored);
    }
}

/* A complex number in one register, and one that multiplies such numbers. */
typedef double duo
    __attribute__((vector_size(2 * sizeof(double)), aligned(sizeof(double)), may_alias));
typedef struct {
    duo straight, crossed;
} multiplier;

static multiplier multiplier_of(cplx z) {
    return (multiplier){{creal(z), creal(z)}, {-cimag(z), cimag(z)}};
}

static duo multiply(multiplier by, duo z) {
    return by.straight * z + by.crossed * (duo){z[1], z[0]};
}

/* The columns are Re A and −Im A; an image has −conj(A). The wire itself has no β, so its series is
 * binomial. */
static void couple_harmonics(const multipole *field, int to, int from, const source_view *direct,
                             const source_view *image) {
    const int order = field->order, potential = multipole_index(field, to, 0),
              top = multipole_index(field, to, 1);
    const ptrdiff_t size = multipole_size(field);
    const multiplier alpha = multiplier_of(image->alpha), beta = multiplier_of(image->beta),
                     delta = multiplier_of(image->delta);
    duo *own = (duo *)field->series, *mirrored = own + order + 1;
    own[0] = (duo){creal(direct->alpha), cimag(direct->alpha)};
    mirrored[0] = (duo){1, 0};
    for (int n = 1; n <= order; n++) {
        own[n] = multiply(multiplier_of(-direct->delta), own[n - 1]);
        mirrored[n] = (duo){0, 0};
    }
    for (int m = 1; m <= order; m++) {
        double *first = field->coupling + multipole_index(field, from, m) * size,
               *second = first + size;
        const multiplier step = multiplier_of(direct->alpha / m);
        duo old = mirrored[0], made = mirrored[0] = multiply(alpha, old), weight = {0, 0},
            rise = {m, m};
        first[potential] = own[0][0] - made[0];
        second[potential] = own[0][1] + made[1];
        own[0] = multiply(step, own[0]) * rise;
        for (int n = 1; n <= order; n++) {
            const duo here = own[n], before = mirrored[n];
            made = mirrored[n] =
                multiply(alpha, before) + multiply(beta, old) - multiply(delta, made);
            old = before;
            weight += 1;
            own[n] = multiply(step, here) * (rise + weight);
            const duo sum = weight * (here + made);
            ((duo *)(first + top))[n - 1] = weight * (here - made);
            ((duo *)(second + top))[n - 1] = (duo){sum[1], -sum[0]};
        }
    }
}

/* The shield's harmonic k, (z/R)^k, as a series around each wire, weighted as the coupling is. */
static void couple_shield(const multipole *field, const cross_section *of) {
    const ptrdiff_t size = multipole_size(field);
    for (int wire = 0; wire < field->wires; wire++) {
        const cplx centre = of->wires[wire].centre / of->distance;
        const double radius = field->radii[wire] / of->distance;
        cplx *series = memset(field->series, 0, (size_t)(field->order + 1) * sizeof(cplx));
        series[0] =
            field->shield[2 * size * field->shield_order + multipole_index(field, wire, 0)] = 1;
        for (int k = 0; k < field->shield_order; k++) {
            double *first = field->shield + 2 * size * k, *second = first + size;
            for (int n = field->order; n >= 0; n--) {
                series[n] = times(series[n], centre) + (n ? series[n - 1] * radius : 0);
                const int at = multipole_index(field, wire, n);
                first[at] = (n ? n : 1) * creal(series[n]);
                second[at] = (n ? n : 1) * cimag(series[n]);
                if (n) {
                    first[at + 1] = second[at];
                    second[at + 1] = -first[at];
                }
            }
        }
    }
}

void multipole_couple(multipole *field, const cross_section *of, bool outer) {
    for (int i = 0; i < field->wires; i++)
        field->radii[i] = outer ? of->wires[i].outer : of->wires[i].radius;
    for (int j = 0; j < field->wires; j++)
        for (int i = j; i < field->wires; i++) {
            const cplx here = of->wires[i].centre, there = of->wires[j].centre;
            const double mine = field->radii[i], theirs = field->radii[j];
            const source_view direct = i == j ? (source_view){.level = -log(mine)}
                                              : view_of(here - there, theirs, 0, mine),
                              image = view_of_image(of, here, mine, there, theirs);
            couple_line(field, i, j, &direct, &image);
            couple_harmonics(field, i, j, &direct, &image);
        }
    couple_shield(field, of);
}

cplx multipole_inverse_response(cplx response) {
    const double power = power_of(response);
    return power < FAINTEST * FAINTEST ? 1 / FAINTEST : conj(response) / power;
}

/* With m·A(m)/ρ(m) taken from the coupling's rows, those of the harmonics must come to 0. */
static void solve_system(multipole *field, int width, const cplx *responses, double *potentials) {
    const int u = field->unknowns, n = field->wires;
    const ptrdiff_t size = multipole_size(field);
    double *system = (double *)field->system;
    for (int j = 0; responses && j < u; j++) {
        const cplx own = multipole_weight(field, j) * multipole_inverse_response(responses[j / 2]);
        system[j * (size + 1) * width] -= creal(own);
        if (width == 2)
            system[j * (size + 1) * 2 + 1] -= cimag(own);
    }
    if (responses)
        field->singular |= !symmetric_eliminate(width, (int)size, u, system, field->spare);
    for (int j = 0; j < n; j++)
        memcpy(potentials + j * n * width, system + ((u + j) * size + u) * width,
               (size_t)(n * width) * sizeof(double));
    symmetric_mirror(width, n, potentials);
}

void multipole_solve(multipole *field, const cplx *responses, double *potentials) {
    const ptrdiff_t size = multipole_size(field);
    for (ptrdiff_t j = responses ? 0 : field->unknowns; j < size; j++)
        memcpy((double *)field->system + j * (size + 1), field->coupling + j * (size + 1),
               (size_t)(size - j) * sizeof(double));
    solve_system(field, 1, responses, potentials);
}

void multipole_find_incident(multipole *field, const cplx *responses) {
    const ptrdiff_t size = multipole_size(field);
    symmetric_substitute((int)size, field->unknowns, (const double *)field->system,
                         field->incident);
    for (int i = 0; i < field->unknowns; i++) {
        const double inverse = creal(multipole_inverse_response(responses[i / 2]));
        for (int source = 0; source < field->wires; source++)
            field->incident[source * size + i] *= inverse;
    }
}

void multipole_load(multipole *field, const cplx *shield_excess) {
    const ptrdiff_t size = multipole_size(field);
    for (ptrdiff_t j = 0; j < size; j++)
        for (ptrdiff_t i = j; i < size; i++)
            field->system[j * size + i] = field->coupling[j * size + i];
    if (!shield_excess)
        return;
    cplx *scaled = (cplx *)field->spare;
    for (int column = 0; column < 2 * field->shield_order; column++) {
        const int k = column / 2 + 1;
        const cplx weight = shield_excess[k - 1] / k;
        for (ptrdiff_t i = column * size; i < (column + 1) * size; i++)
            scaled[i] = weight * field->shield[i];
    }
    symmetric_add(2, (int)size, 2 * field->shield_order, field->spare, field->shield,
                  (double *)field->system);
}

void multipole_solve_loaded(multipole *field, const cplx *responses, cplx *potentials) {
    solve_system(field, 2, responses, (double *)potentials);
}

static const cplx *incident_on(const multipole *field, int wire, int source) {
    return (const cplx *)(field->incident + (ptrdiff_t)source * multipole_size(field) +
                          multipole_index(field, wire, 1));
}

/* For each two sources, the real inner product of the first's B at a wire with the second's column
 * of `spare`. */
static void project_incident(const multipole *field, int wire, double *products) {
    cblas_dgemm(CblasColMajor, CblasTrans, CblasNoTrans, field->wires, field->wires,
                2 * field->order, 1, (const double *)incident_on(field, wire, 0),
                multipole_size(field), field->spare, 2 * field->order, 0, products, field->wires);
}

/* A wire's energy in the field of the rest is Re(q·B(0) + Σ m·A(m)·B(m)), and a shift by s adds
 * (m + 1)·B(m + 1)·s/radius to each B(m). */
void multipole_move(const multipole *field, const cplx *responses, int wire, cplx shift,
                    double *change) {
    const int n = field->wires, order = field->order;
    const cplx local = times(shift, conj(field->turns[wire])) / field->radii[wire];
    cplx *shifted = (cplx *)field->spare;
    for (int b = 0; responses && b < n; b++)
        for (int m = 1; m <= order; m++)
            shifted[b * order + m - 1] =
                m < order ? m * (m + 1) * creal(responses[wire * order + m - 1]) *
                                times(incident_on(field, wire, b)[m], local)
                          : 0;
    if (responses)
        project_incident(field, wire, change);
    else
        memset(change, 0, (size_t)n * (size_t)n * sizeof(double));
    const ptrdiff_t size = multipole_size(field);
    const double *line = field->coupling + multipole_index(field, wire, 1) * size + field->unknowns;
    for (int b = 0; b < n; b++)
        change[wire * n + b] += creal(times(
            responses ? *incident_on(field, wire, b) : CMPLX(line[b], line[size + b]), local));
    for (int a = 0; a < n; a++)
        for (int b = 0; b <= a; b++)
            change[a * n + b] = change[b * n + a] = change[a * n + b] + change[b * n + a];
}

void multipole_respond(const multipole *field, int wire, const cplx *changes, double *change) {
    cplx *answered = (cplx *)field->spare;
    for (int b = 0; b < field->wires; b++)
        for (int m = 1; m <= field->order; m++)
            *answered++ = m * creal(changes[m - 1]) * incident_on(field, wire, b)[m - 1];
    project_incident(field, wire, change);
    symmetric_mirror(1, field->wires, change);
}
