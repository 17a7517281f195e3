/* Z = R + (1 + j)·Rs·√f + jωL(z) and Y = G + Gd·f + jωC(z), from matrices that the user gives. */
#include "cable/matrix_input.h"
#include "cable/random_field.h"

#include <gsl/gsl_sf_bessel.h>
#include <string.h>

enum { L, C, R, RS, G, GD, MATRICES };
enum { MOST_PARTS = 1000, CHECKED_POSITIONS = 64, CHECKED_DEVIATIONS = 4 };

static const struct {
    const char *key;
    unit_kind unit;
} matrix_keys[MATRICES] = {{"L", UNIT_HENRY_PER_METRE},   {"C", UNIT_FARAD_PER_METRE},
                           {"R", UNIT_OHM_PER_METRE},     {"Rs", UNIT_NONE},
                           {"G", UNIT_SIEMENS_PER_METRE}, {"Gd", UNIT_NONE}};

/* A ripple or a random part. */
typedef struct {
    double length; /* the period, or the correlation length */
    double phase;
    double *matrix[2]; /* L and C */
} part;

typedef struct {
    double *matrix[MATRICES];
    part *parts; /* ripples first */
    size_t ripples, count;
} matrix_cable;

static double ripple_angle(const part *ripple, double z) {
    return 2 * PI * (fmod(z, ripple->length) / ripple->length) + ripple->phase;
}

static void read_parts(cable *made, reader *in, const setting *list, int n, bool ripple) {
    matrix_cable *data = made->data;
    FOR_EACH_ITEM (group, list) {
        if (!read_keys(in, group, ripple ? "period phase L C" : "correlation_length L C"))
            return;
        if (!setting_get(group, "L") && !setting_get(group, "C"))
            reader_fail(in, group, "this part of %s changes nothing; give it an L or a C matrix",
                        list->name);
        part *added = &data->parts[data->count++];
        added->length = read_quantity(in, group, ripple ? "period" : "correlation_length",
                                      UNIT_METRE, POSITIVE, REQUIRED);
        added->phase = read_quantity(in, group, "phase", UNIT_DEGREE, ANY_SIGN, 0) * PI / 180;
        for (int m = L; m <= C; m++)
            added->matrix[m] = matrix_read(
                in, &made->memory, setting_get(group, matrix_keys[m].key), n, matrix_keys[m].unit);
        if (ripple)
            cable_add_lay(made, added->length);
        else
            cable_add_random(made, added->length);
    }
}

static void check_mean(const matrix_cable *data, reader *in, const setting *group, int n) {
    matrix_check_maxwell(in, setting_get(group, "C"), n, data->matrix[C]);
    for (int m = 0; m < MATRICES; m++)
        (m <= C ? matrix_check_energy : matrix_check_loss)(
            in, setting_get(group, matrix_keys[m].key), n, data->matrix[m]);
    matrix_check_speeds(in, setting_get(group, "L"), n, data->matrix[L], data->matrix[C]);
}

/* L(z) and C(z) must stay positive definite: at positions spread over the ripples, and with each
 * random part in turn several standard deviations out either way. */
static void check_variation(cable *made, reader *in, const setting *group, int n) {
    const matrix_cable *data = made->data;
    double *sum = ARENA_NEW(&made->memory, double, (size_t)n *(size_t)n);
    const size_t ripple_trials = data->ripples ? CHECKED_POSITIONS : 0;
    const size_t trials = ripple_trials + 2 * (data->count - data->ripples);
    double longest = 0;
    for (size_t p = 0; p < data->ripples; p++)
        longest = fmax(longest, data->parts[p].length);
    for (size_t trial = 0; trial < 2 * trials && reader_has_memory(in, &made->memory); trial++) {
        const size_t m = trial / trials, t = trial % trials;
        const double z = longest * (double)t * (1 + 1.0 / CHECKED_POSITIONS);
        memcpy(sum, data->matrix[m], (size_t)n * (size_t)n * sizeof(double));
        for (size_t p = 0; p < data->count; p++) {
            double weight = p < data->ripples ? cos(ripple_angle(&data->parts[p], z)) : 0;
            if (t >= ripple_trials && p == data->ripples + (t - ripple_trials) / 2)
                weight = t % 2 ? CHECKED_DEVIATIONS : -CHECKED_DEVIATIONS;
            for (int i = 0; weight != 0 && i < n * n; i++)
                sum[i] += weight * data->parts[p].matrix[m][i];
        }
        if (matrix_definiteness(in, n, sum) > 0)
            continue;
        if (t < ripple_trials)
            reader_fail(
                in, setting_get(group, "ripple"),
                "with its ripple, %s is not positive definite at z = %g m; make the ripple smaller",
                matrix_keys[m].key, z);
        else
            reader_fail(in, setting_get(group, "random"),
                        "%s is not positive definite when its random part is %d standard "
                        "deviations out; make that part smaller",
                        matrix_keys[m].key, CHECKED_DEVIATIONS);
    }
}

static void change_to_modes(const cable *made, double **matrix, double **spare) {
    double *wires = *matrix;
    wires_to_modes_real(&made->layout, *spare, wires);
    *matrix = *spare;
    *spare = wires;
}

static void read_matrix_cable(cable *made, reader *in, const setting *group) {
    const int n = matrix_size(in, read_required(in, group, "L"));
    read_required(in, group, "C");
    const setting *ripple = read_list(in, group, "ripple"),
                  *random = read_list(in, group, "random");
    const size_t parts = (ripple ? ripple->count : 0) + (random ? random->count : 0);
    if (parts > MOST_PARTS)
        reader_fail(in, group, "the cable has %zu ripple and random parts; the limit is %d", parts,
                    MOST_PARTS);
    matrix_cable *data = made->data = ARENA_NEW(&made->memory, matrix_cable, 1);
    part *list = ARENA_NEW(&made->memory, part, parts);
    double *spare = ARENA_NEW(&made->memory, double, (size_t)n *(size_t)n);
    if (!reader_has_memory(in, &made->memory))
        return;
    data->parts = list;
    for (int m = 0; m < MATRICES; m++)
        data->matrix[m] = matrix_read(in, &made->memory, setting_get(group, matrix_keys[m].key), n,
                                      matrix_keys[m].unit);
    made->layout = matrix_read_pairs(in, group, n);
    read_parts(made, in, ripple, n, true);
    data->ripples = data->count;
    read_parts(made, in, random, n, false);
    check_mean(data, in, group, n);
    check_variation(made, in, group, n);
    if (!reader_ok(in))
        return;
    for (int m = 0; m < MATRICES; m++)
        change_to_modes(made, &data->matrix[m], &spare);
    for (size_t p = 0; p < data->count; p++)
        for (int m = L; m <= C; m++)
            change_to_modes(made, &data->parts[p].matrix[m], &spare);
    made->series_terms = made->shunt_terms = data->count > 0;
}

static void mean(const cable *self, double f, cplx *z, cplx *y, cplx *weights) {
    double *const *m = ((const matrix_cable *)self->data)->matrix;
    const double omega = 2 * PI * f, root = sqrt(f);
    for (size_t i = 0; i < cable_elements(self); i++) {
        z[i] = CMPLX(m[R][i] + m[RS][i] * root, m[RS][i] * root + omega * m[L][i]);
        y[i] = CMPLX(m[G][i] + m[GD][i] * f, omega * m[C][i]);
    }
    weights[0] = weights[1] = CMPLX(0, omega);
}

static void *open_walk(const cable *self, random_key key, arena *memory) {
    const matrix_cable *data = self->data;
    random_field **fields = ARENA_NEW(memory, random_field *, data->count);
    for (size_t p = data->ripples; fields && p < data->count; p++)
        fields[p] = field_open(memory, random_branch(key, p - data->ripples), 1,
                               data->parts[p].length, 0, 0);
    return fields;
}

static void vary_span(const cable *self, void *walk, double from, double to, double *mean,
                      double *tilt) {
    const matrix_cable *data = self->data;
    const size_t size = cable_elements(self);
    memset(mean, 0, 2 * size * sizeof(double));
    memset(tilt, 0, 2 * size * sizeof(double));
    for (size_t p = 0; p < data->count; p++) {
        const part *added = &data->parts[p];
        double level, slope;
        if (p < data->ripples) {
            const cplx wave = turn_by(ripple_angle(added, (from + to) / 2));
            const double x = PI * (to - from) / added->length;
            level = gsl_sf_bessel_j0(x) * creal(wave);
            slope = x > 1e-30 ? -2 * gsl_sf_bessel_j1(x) * cimag(wave) : 0;
        } else {
            const double *levels, *slopes;
            field_moments(((random_field **)walk)[p], from, to, &levels, &slopes);
            level = *levels;
            slope = *slopes;
        }
        for (size_t m = L; m <= C; m++)
            for (size_t i = 0; i < size; i++) {
                mean[m * size + i] += level * added->matrix[m][i];
                tilt[m * size + i] += slope * added->matrix[m][i];
            }
    }
}

static void vary(const cable *self, void *walk, const span *spans, size_t count, double *moments) {
    const size_t size = 2 * cable_elements(self);
    for (size_t i = 0; i < count; i++, moments += 2 * size)
        vary_span(self, walk, spans[i].from, spans[i].to, moments, moments + size);
}

const cable_model model_matrix = {.name = "matrix",
                                  .keys = "pairs R Rs L C G Gd ripple random file",
                                  .read = read_matrix_cable,
                                  .mean = mean,
                                  .open = open_walk,
                                  .vary = vary};
