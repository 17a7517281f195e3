/* R, L, G and C at listed frequencies, joined by cubics in x = √f.
 *
 * R and G are Hermite cubics in x, and so are x·L and x·C. A point's slope is that of the parabola
 * through it and its neighbours, so a + b·√f + c·f in R or G, and a + b/√f in L or C, are exact.
 * A cubic stays within the hull of its Bézier points. Where one of those would not be passive the
 * slope is flattened until it is, and so the cable is passive at every frequency. */
#include "base/number.h"
#include "cable/matrix_input.h"

enum { L, C, R, G, MATRICES };
enum { BELOW, ABOVE };

static const struct {
    const char *key;
    unit_kind unit;
} matrix_keys[MATRICES] = {{"L", UNIT_HENRY_PER_METRE},
                           {"C", UNIT_FARAD_PER_METRE},
                           {"R", UNIT_OHM_PER_METRE},
                           {"G", UNIT_SIEMENS_PER_METRE}};

typedef struct {
    double x;
    double *value[MATRICES], *slope[MATRICES]; /* modal; the slope is by x */
} point;

typedef struct {
    point *points;
    size_t count;
    double *outward[2][MATRICES]; /* the slopes with which it leaves the first and last points */
} table;

/* Beyond the point at `edge`, a matrix is its value there plus its slope times this. R goes on as
 * √f and G as f. L and C settle: as 1/√f above, and as f below. */
static double reach(int m, double edge, double x) {
    if (m == R)
        return x - edge;
    if (m <= C && x > edge)
        return edge * (x - edge) / x;
    return edge > 0 ? (x * x - edge * edge) / (2 * edge) : 0;
}

/* Whether the cubic that starts at `from` is of x times the matrix. */
static bool is_scaled(int m, const point *from) {
    return m <= C && from->x > 0;
}

static void find_slope(table *data, int m, size_t k, size_t size) {
    const size_t first = m <= C && data->points[0].x == 0, usable = data->count - first;
    if (k < first || usable < 2)
        return;
    const size_t used = min_size(usable, 3);
    const point *near = data->points + min_size(k > first ? k - 1 : first, data->count - used);
    const point *at = &data->points[k];
    for (size_t j = 0; j < used; j++) {
        /* The derivative of Lagrange's basis. With two points, G is a straight line in f. */
        const double x = near[j].x, a = near[(j + 1) % used].x, b = near[(j + 2) % used].x;
        double weight = used == 3 ? (2 * at->x - a - b) / ((x - a) * (x - b))
                        : m == G  ? 2 * at->x / ((x - a) * (x + a))
                                  : 1 / (x - a);
        if (m <= C)
            weight *= x / at->x;
        for (size_t i = 0; i < size; i++)
            at->slope[m][i] += weight * (near[j].value[m][i] - at->value[m][i]);
    }
}

/* Flattens the slope until value + step·slope is passive. */
static void keep_passive(reader *in, int n, int m, const double *value, double *slope, double step,
                         double *spare) {
    static const double shares[] = {1, 1 - 1e-9, 0.9999, 0.99, 0.9, 0.75, 0.5, 0.25, 0.1, 0};
    const double *share = shares;
    for (; *share > 0; share++) {
        for (int i = 0; i < n * n; i++)
            spare[i] = value[i] + *share * step * slope[i];
        const double least = matrix_definiteness(in, n, spare);
        if (m <= C ? least > 0 : least >= -ROUNDED_LOSS)
            break;
    }
    for (int i = 0; i < n * n; i++)
        slope[i] *= *share;
}

static void join_points(table *data, reader *in, int n, int m, double *spare) {
    const size_t size = (size_t)n * (size_t)n;
    for (size_t k = 0; k < data->count; k++)
        find_slope(data, m, k, size);
    for (const point *from = data->points; from + 1 < data->points + data->count; from++)
        for (const point *at = from; at <= from + 1; at++) {
            const double third = (at == from ? 1 : -1) * (from[1].x - from->x) / 3;
            keep_passive(in, n, m, at->value[m], at->slope[m],
                         is_scaled(m, from) ? third * at->x / (at->x + third) : third, spare);
        }
    for (int side = BELOW; side <= ABOVE; side++) {
        const point *edge = &data->points[side == ABOVE ? data->count - 1 : 0];
        for (size_t i = 0; i < size; i++)
            data->outward[side][m][i] = edge->slope[m][i];
        keep_passive(in, n, m, edge->value[m], data->outward[side][m],
                     reach(m, edge->x, side == ABOVE ? sqrt(HIGHEST_FREQUENCY) : 0), spare);
    }
}

static void read_point(cable *made, reader *in, const setting *group, bool differential) {
    table *data = made->data;
    const int n = made->layout.modes;
    if (!read_keys(in, group, "frequency R L G C"))
        return;
    point *added = &data->points[data->count++];
    const double f = read_quantity(in, group, "frequency", UNIT_HERTZ, NOT_NEGATIVE, REQUIRED);
    added->x = sqrt(f);
    if (data->count == 1)
        made->lowest = f;
    else if (added->x <= added[-1].x * (1 + 1e-12))
        reader_fail(in, setting_get(group, "frequency"),
                    "this point at %s follows one at %s; list the points by rising frequency, each "
                    "once",
                    si_label(f, "Hz").text, si_label(made->highest, "Hz").text);
    if (f > 0 && f < 1e-6)
        reader_fail(in, setting_get(group, "frequency"),
                    "this point is at %g Hz; a frequency is 0 Hz, or at least 1e-6 Hz", f);
    made->highest = f;
    arena wires = {0};
    const double *given[MATRICES];
    for (int m = 0; m < MATRICES; m++) {
        const char *key = matrix_keys[m].key;
        const setting *at = m <= C ? read_required(in, group, key) : setting_get(group, key);
        if (!at != !setting_get(group->parent->first, key))
            reader_fail(in, group, "only some points have %s; give it in all, or in none", key);
        if (m == L && matrix_size(in, at) != n)
            reader_fail(in, at, "L needs %d rows here, as in the first point", n);
        given[m] = matrix_read(in, &wires, at, n, matrix_keys[m].unit);
        added->value[m] = ARENA_NEW(&made->memory, double, 2 * cable_elements(made));
        if (!reader_has_memory(in, &wires) || !reader_has_memory(in, &made->memory))
            break;
        added->slope[m] = added->value[m] + cable_elements(made);
        if (m == C && !differential)
            matrix_check_maxwell(in, at, n, given[m]);
        (m <= C ? matrix_check_energy : matrix_check_loss)(in, at, n, given[m]);
        if (m == C && !group->next)
            matrix_check_speeds(in, setting_get(group, "L"), n, given[L], given[C]);
        wires_to_modes_real(&made->layout, added->value[m], given[m]);
    }
    arena_free(&wires);
}

static void read_table(cable *made, reader *in, const setting *group) {
    read_required(in, group, "points");
    const setting *list = read_list(in, group, "points");
    if (!list)
        return;
    if (list->count < 1 || list->count > MOST_TABLE_POINTS) {
        reader_fail(in, list, "points has %zu entries; the limits are 1 and %d", list->count,
                    MOST_TABLE_POINTS);
        return;
    }
    const int n = matrix_size(in, setting_get(list->first, "L"));
    const bool differential = read_boolean(in, group, "differential", false);
    if (differential && setting_get(group, "pairs"))
        reader_fail(in, setting_get(group, "pairs"),
                    "a differential table has no wires to pair; leave out pairs or differential");
    made->layout = differential ? layout_of_pairs(n) : matrix_read_pairs(in, group, n);
    table *data = made->data = ARENA_NEW(&made->memory, table, 1);
    point *points = ARENA_NEW(&made->memory, point, list->count);
    const size_t size = cable_elements(made);
    double *spare = ARENA_NEW(&made->memory, double, (1 + 2 * MATRICES) * size);
    if (!reader_has_memory(in, &made->memory))
        return;
    data->points = points;
    FOR_EACH_ITEM (item, list) {
        read_point(made, in, item, differential);
    }
    for (int m = 0; m < MATRICES && reader_ok(in); m++) {
        for (int side = BELOW; side <= ABOVE; side++)
            data->outward[side][m] = spare + (size_t)(1 + 2 * m + side) * size;
        join_points(data, in, n, m, spare);
    }
}

/* A matrix at some frequency, as a sum of four stored ones. */
typedef struct {
    const double *matrix[4];
    double weight[4];
} blend;

static blend blend_at(const table *data, const point *from, int m, double x) {
    const point *to = from + 1;
    if (x < from->x || to == data->points + data->count) {
        const double *slope = data->outward[x < from->x ? BELOW : ABOVE][m];
        return (blend){{from->value[m], slope, slope, slope}, {1, reach(m, from->x, x), 0, 0}};
    }
    const double h = to->x - from->x, t = (x - from->x) / h, s = 1 - t;
    blend made = {{from->value[m], from->slope[m], to->value[m], to->slope[m]},
                  {s * s * (1 + 2 * t), h * t * s * s, t * t * (1 + 2 * s), -h * t * t * s}};
    for (size_t end = 0; end < 2 && is_scaled(m, from); end++) {
        double *weight = made.weight + 2 * end;
        weight[0] = (weight[0] * from[end].x + weight[1]) / x;
        weight[1] *= from[end].x / x;
    }
    return made;
}

static double blended(const blend *of, size_t i) {
    double sum = 0;
    for (int term = 0; term < 4; term++)
        sum += of->weight[term] * of->matrix[term][i];
    return sum;
}

static void mean(const cable *self, double f, cplx *z, cplx *y, cplx *weights) {
    (void)weights;
    const table *data = self->data;
    const double x = sqrt(f), omega = 2 * PI * f;
    size_t low = 0;
    for (size_t high = data->count; high - low > 1;) {
        const size_t middle = (low + high) / 2;
        *(data->points[middle].x <= x ? &low : &high) = middle;
    }
    blend of[MATRICES];
    for (int m = 0; m < MATRICES; m++)
        of[m] = blend_at(data, &data->points[low], m, x);
    for (size_t i = 0; i < cable_elements(self); i++) {
        z[i] = CMPLX(blended(&of[R], i), omega * blended(&of[L], i));
        y[i] = CMPLX(blended(&of[G], i), omega * blended(&of[C], i));
    }
}

const cable_model model_table = {
    .name = "table", .keys = "points pairs differential file", .read = read_table, .mean = mean};
