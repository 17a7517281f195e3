/* Cells many correlation lengths long have independent ends. Halving a cell again and again, each
 * midpoint drawn given the two ends, leads to anchors STRETCH points apart; the points between two
 * anchors are drawn in order, each given the last and the anchor ahead.
 *
 * Stored seeds must give the same cable in every release: do not change the construction. */
#include "cable/random_field.h"

#include <math.h>
#include <string.h>

enum { STRETCH = 64, MOST_LEVELS = 50, MOST_KEPT = 256 };

#define CELL_CORRELATIONS 36.0 /* e^-36 is round-off */
#define WIDEST_SPACING 0.02

/* x = before·(value behind) + after·(value ahead) + spread·(a unit Gaussian) */
typedef struct {
    double before, after, spread;
} bridge;

struct random_field {
    random_key key;
    size_t count;
    double spacing;
    int levels;
    bridge halving[MOST_LEVELS], stepping[STRETCH];
    uint64_t index, oldest; /* of `here`, and of the first point that is still in `points` */
    size_t kept;            /* points, each at its index modulo this */
    bool started;
    random_stream stream;
    double *points, *here, *next, *anchor, *noise, *mean, *tilt;
};

/* Distances are in correlation lengths. */
static bridge bridge_between(double behind, double ahead) {
    const double a = -expm1(-2 * behind), b = -expm1(-2 * ahead),
                 both = -expm1(-2 * (behind + ahead));
    return (bridge){exp(-behind) * b / both, exp(-ahead) * a / both, sqrt(a * b / both)};
}

random_field *field_open(arena *memory, random_key key, size_t count, double correlation_length,
                         double spacing, double recall) {
    if (spacing == 0) {
        spacing = correlation_length / 16;
        while (spacing > WIDEST_SPACING)
            spacing /= 2;
    }
    const size_t kept = 2 + (recall > 0 ? (size_t)fmin(MOST_KEPT, 2 + recall / spacing) : 0);
    random_field *field = ARENA_NEW(memory, random_field, 1);
    double *values = ARENA_NEW(memory, double, (4 + kept) * count);
    if (!field || !values)
        return NULL;
    *field = (random_field){.key = key, .count = count, .spacing = spacing, .kept = kept};
    double **arrays[] = {&field->anchor, &field->noise, &field->mean, &field->tilt, &field->points};
    for (size_t i = 0; i < 5; i++)
        *arrays[i] = values + i * count;
    const double unit = spacing / correlation_length;
    for (int i = 0; i < STRETCH; i++)
        field->stepping[i] = bridge_between(unit, (STRETCH - 1 - i) * unit);
    for (; field->levels < MOST_LEVELS; field->levels++) {
        const double half = ldexp(STRETCH * unit, field->levels);
        if (half >= CELL_CORRELATIONS)
            break;
        field->halving[field->levels] = bridge_between(half, half);
    }
    return field;
}

static void draw_between(random_field *field, bridge rule, double *out) {
    for (size_t i = 0; i < field->count; i++)
        out[i] = rule.before * field->here[i] + rule.after * field->anchor[i] +
                 rule.spread * field->noise[i];
}

static void anchor_noise(const random_field *field, uint64_t anchor, double *out) {
    random_stream stream = random_open(random_branch(field->key, 2 * anchor));
    random_gaussians(&stream, field->count, out);
}

static double *point_at(const random_field *field, uint64_t index) {
    return field->points + index % field->kept * field->count;
}

static void stand_at(random_field *field, uint64_t index) {
    field->index = index;
    field->here = point_at(field, index);
    field->next = point_at(field, index + 1);
    if (index + 2 > field->oldest + field->kept)
        field->oldest = index + 2 - field->kept;
}

static void draw_next(random_field *field) {
    random_gaussians(&field->stream, field->count, field->noise);
    draw_between(field, field->stepping[field->index % STRETCH], field->next);
}

static void start_stretch(random_field *field, uint64_t stretch) {
    uint64_t left = stretch >> field->levels << field->levels;
    if (!field->started || field->index + 1 != stretch * STRETCH)
        field->oldest = stretch * STRETCH;
    stand_at(field, stretch * STRETCH);
    anchor_noise(field, left, field->here);
    anchor_noise(field, left + (UINT64_C(1) << field->levels), field->anchor);
    for (int level = field->levels - 1; level >= 0; level--) {
        const uint64_t middle = left + (UINT64_C(1) << level);
        anchor_noise(field, middle, field->noise);
        draw_between(field, field->halving[level], stretch < middle ? field->anchor : field->here);
        if (stretch >= middle)
            left = middle;
    }
    field->stream = random_open(random_branch(field->key, 2 * stretch + 1));
    field->started = true;
    draw_next(field);
}

static void move_to(random_field *field, uint64_t index) {
    if (field->started && field->oldest <= index && index <= field->index)
        return;
    if (!field->started || index < field->index || index / STRETCH != field->index / STRETCH)
        start_stretch(field, index / STRETCH);
    while (field->index < index) {
        stand_at(field, field->index + 1);
        draw_next(field);
    }
}

void field_moments(random_field *field, double from, double to, const double **mean,
                   const double **tilt) {
    const double start = from / field->spacing, end = to / field->spacing, width = end - start;
    *mean = memset(field->mean, 0, field->count * sizeof(double));
    *tilt = memset(field->tilt, 0, field->count * sizeof(double));
    uint64_t index = (uint64_t)start;
    do {
        move_to(field, index);
        const double low = fmax(start, (double)index), high = fmin(end, (double)index + 1);
        const double share = width > 0 ? (high - low) / width : 1;
        const double middle = (low + high) / 2 - (double)index;
        const double lever = width > 0 ? 2 * share * ((low - start) + (high - end)) / width : 0;
        const double own = share * share * (high - low) / 3;
        const double *here = point_at(field, index), *next = point_at(field, index + 1);
        for (size_t i = 0; i < field->count; i++) {
            const double slope = next[i] - here[i], value = here[i] + middle * slope;
            field->mean[i] += share * value;
            field->tilt[i] += lever * value + own * slope;
        }
    } while ((double)++index < end);
}
