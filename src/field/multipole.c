#include "field/multipole.h"

#include "linalg/blas.h"
#include "linalg/kernel.h"

#include <string.h>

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
    field.incident =
        ARENA_NEW(memory, double,
                  size *(size_t)(wires + 2 * shield_order) + size * size * (shield_order > 0));
    field.series = ARENA_NEW(memory, cplx, (size_t)order + 1);
    field.pivots = ARENA_NEW(memory, int, size);
    for (int i = 0; i < wires; i++)
        field.turns[i] = 1;
    return field;
}

/* Adds factor·series to a column, in the rows of one wire. */
static void add_series(const multipole *field, int wire, int column, cplx factor) {
    double *rows = field->coupling + (ptrdiff_t)column * multipole_size(field);
    cplx *harmonics = (cplx *)(rows + multipole_index(field, wire, 1));
    rows[multipole_index(field, wire, 0)] += creal(times(factor, field->series[0]));
    for (int n = 1; n <= field->order; n++)
        harmonics[n - 1] += times(factor, field->series[n]);
}

/* Seen from wire `to`, the multipoles of wire `from` and of its images are all powers of one Möbius
 * function (α + βw)/(d + δw), and the line source is −ln(d + δw). */
static void add_source(const multipole *field, int to, int from, bool image, cplx d, cplx alpha,
                       cplx beta, cplx delta) {
    const cplx inverse = conj(d) / power_of(d);
    alpha = times(alpha, inverse);
    beta = times(beta, inverse);
    delta = times(delta, inverse);
    cplx *series = field->series, power = 1;
    const double sign = image ? -1 : 1;
    series[0] = -log(power_of(d)) / 2;
    for (int n = 1; n <= field->order; n++)
        series[n] = (power = times(power, -delta)) / n;
    add_series(field, to, multipole_index(field, from, 0), sign);
    memset(series, 0, (size_t)(field->order + 1) * sizeof(cplx));
    series[0] = 1;
    for (int m = 1; m <= field->order; m++) {
        cplx old = 0, made = 0;
        for (int n = 0; n <= field->order; n++) {
            made = times(alpha, series[n]) + times(beta, old) - times(delta, made);
            old = series[n];
            series[n] = made;
        }
        /* The columns are Re A and −Im A; an image has −conj(A). */
        add_series(field, to, multipole_index(field, from, m), sign);
        add_series(field, to, multipole_index(field, from, m) + 1, CMPLX(0, -1));
    }
}

/* The shield's harmonic k, (z/R)^k, as a series around each wire. */
static void couple_shield(const multipole *field, const cross_section *of) {
    const ptrdiff_t size = multipole_size(field);
    for (int wire = 0; wire < field->wires; wire++) {
        cplx *series = memset(field->series, 0, (size_t)(field->order + 1) * sizeof(cplx));
        series[0] =
            field->shield[2 * size * field->shield_order + multipole_index(field, wire, 0)] = 1;
        for (int k = 0; k < field->shield_order; k++) {
            double *first = field->shield + 2 * size * k, *second = first + size;
            for (int n = field->order; n >= 0; n--) {
                series[n] = (series[n] * of->wires[wire].centre +
                             (n ? series[n - 1] * field->radii[wire] : 0)) /
                            of->distance;
                const int at = multipole_index(field, wire, n);
                first[at] = creal(series[n]);
                second[at] = cimag(series[n]);
                if (n) {
                    first[at + 1] = second[at];
                    second[at + 1] = -first[at];
                }
            }
        }
    }
}

void multipole_couple(multipole *field, const cross_section *of, bool outer) {
    const size_t size = (size_t)multipole_size(field);
    memset(field->coupling, 0, size * size * sizeof(double));
    for (int i = 0; i < field->wires; i++)
        field->radii[i] = outer ? of->wires[i].outer : of->wires[i].radius;
    for (int j = 0; j < field->wires; j++)
        for (int i = 0; i < field->wires; i++) {
            const cplx here = of->wires[i].centre, there = of->wires[j].centre;
            const double mine = field->radii[i], theirs = field->radii[j];
            cplx d = here - there;
            if (i == j)
                field->coupling[(size_t)multipole_index(field, i, 0) * (size + 1)] -= log(mine);
            else
                add_source(field, i, j, false, d, theirs, 0, mine);
            if (of->returns == RETURN_GROUND) {
                d = here - (conj(there) - CMPLX(0, 2 * of->distance));
                add_source(field, i, j, true, d, theirs, 0, mine);
            } else if (of->returns == RETURN_SHIELD) {
                d = of->distance - conj(there) * here / of->distance;
                add_source(field, i, j, true, d, theirs * here / of->distance,
                           theirs * mine / of->distance, -conj(there) * mine / of->distance);
            }
        }
    couple_shield(field, of);
}

/* B = inv(I − K·ρ)·K₀, and the potentials are the line sources' own plus those of ρ·B. */
void multipole_solve(multipole *field, const cplx *responses, double *potentials) {
    const int u = field->unknowns, n = field->wires;
    const ptrdiff_t size = multipole_size(field);
    double *system = (double *)field->system;
    for (int j = 0; j < n; j++) {
        memcpy(field->incident + j * size, field->coupling + (u + j) * size,
               (size_t)size * sizeof(double));
        memcpy(potentials + j * n, field->incident + j * size + u, (size_t)n * sizeof(double));
    }
    if (!responses)
        return;
    for (int j = 0; j < u; j++) {
        const double response = creal(responses[j / 2]);
        for (int i = 0; i < size; i++)
            system[j * size + i] = -response * field->coupling[j * size + i];
        system[j * size + j] += 1;
    }
    field->singular |= 0 != LAPACKE_dgesv_work(LAPACK_COL_MAJOR, u, n, system, (int)size,
                                               field->pivots, field->incident, (int)size);
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, n, n, u, -1, system + u, (int)size,
                field->incident, (int)size, 1, potentials, n);
}

static void add_shield_loss(multipole *field, const cplx *excess) {
    const ptrdiff_t size = multipole_size(field), columns = 2 * (ptrdiff_t)field->shield_order;
    double *scaled = field->incident, *sum = scaled + size * columns;
    for (int part = 0; part < 2; part++) {
        for (int column = 0; column < columns; column++) {
            const int k = column / 2 + 1;
            const double weight = (part ? cimag(excess[k - 1]) : creal(excess[k - 1])) / k;
            for (int i = 0; i < size; i++)
                scaled[column * size + i] =
                    weight * multipole_weight(field, i) * field->shield[column * size + i];
        }
        cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, (int)size, (int)size, (int)columns, 1,
                    field->shield, (int)size, scaled, (int)size, 0, sum, (int)size);
        for (ptrdiff_t i = 0; i < size * size; i++)
            ((double *)field->system)[2 * i + part] += sum[i];
    }
}

void multipole_load(multipole *field, const cplx *shield_excess) {
    const ptrdiff_t size = multipole_size(field);
    for (ptrdiff_t i = 0; i < size * size; i++)
        field->system[i] = field->coupling[i];
    if (shield_excess)
        add_shield_loss(field, shield_excess);
}

void multipole_keep_loaded(multipole *field) {
    const ptrdiff_t size = multipole_size(field);
    for (ptrdiff_t i = 0; i < size * size; i++)
        field->coupling[i] = creal(field->system[i]);
}

void multipole_solve_loaded(multipole *field, const cplx *responses, cplx *potentials) {
    const int u = field->unknowns, n = field->wires;
    const ptrdiff_t size = multipole_size(field);
    cplx *system = field->system, *sources = system + u * size;
    for (int j = 0; j < u; j++) {
        for (int i = 0; i < size; i++)
            system[j * size + i] = times(system[j * size + i], -responses[j / 2]);
        system[j * size + j] += 1;
    }
    for (int j = 0; j < n; j++)
        memcpy(potentials + j * n, sources + j * size + u, (size_t)n * sizeof(cplx));
    field->singular |= 0 != LAPACKE_zgesv_work(LAPACK_COL_MAJOR, u, n, system, (int)size,
                                               field->pivots, sources, (int)size);
    const cplx minus = -1, plus = 1;
    cblas_zgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, n, n, u, &minus, system + u, (int)size,
                sources, (int)size, &plus, potentials, n);
}

static const cplx *incident_on(const multipole *field, int wire, int source) {
    return (const cplx *)(field->incident + (ptrdiff_t)source * multipole_size(field) +
                          multipole_index(field, wire, 1));
}

/* A wire's energy in the field of the rest is Re(q·B(0) + Σ m·A(m)·B(m)), and a shift by s adds
 * (m + 1)·B(m + 1)·s/radius to each B(m). */
void multipole_move(const multipole *field, const cplx *responses, int wire, cplx shift,
                    double *change) {
    const int n = field->wires;
    const cplx local = times(shift, conj(field->turns[wire]));
    memset(change, 0, (size_t)n * (size_t)n * sizeof(double));
    for (int a = 0; a < n; a++)
        for (int b = 0; b < n; b++) {
            const cplx *own = incident_on(field, wire, a), *other = incident_on(field, wire, b);
            if (!responses)
                other =
                    (const cplx *)(field->coupling +
                                   (ptrdiff_t)multipole_index(field, b, 0) * multipole_size(field) +
                                   multipole_index(field, wire, 1));
            cplx force = a == wire ? other[0] : 0;
            for (int m = 1; responses && m < field->order; m++)
                force += m * (m + 1) * creal(responses[wire * field->order + m - 1]) *
                         times(conj(own[m - 1]), other[m]);
            const double work = creal(times(force, local)) / field->radii[wire];
            change[a * n + b] += work;
            change[b * n + a] += work;
        }
}

void multipole_respond(const multipole *field, int wire, const cplx *changes, double *change) {
    const int n = field->wires;
    for (int a = 0; a < n; a++)
        for (int b = 0; b < n; b++) {
            const cplx *own = incident_on(field, wire, a), *other = incident_on(field, wire, b);
            change[a * n + b] = 0;
            for (int m = 1; m <= field->order; m++)
                change[a * n + b] +=
                    m * creal(changes[m - 1]) * creal(times(conj(own[m - 1]), other[m - 1]));
        }
}
