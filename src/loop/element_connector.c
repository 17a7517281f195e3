/* A mated connector as an element of a loop. */
#include "loop/connector.h"
#include "loop/loop_read.h"

#include <string.h>

#define LEAST_MARGIN (-10.0)
#define MOST_MARGIN 100.0

static void read_connector(loop_element *made, loop_reader *with, setting *group) {
    reader *in = with->in;
    const int category = read_choice(in, group, "connector", CONNECTOR_NAMES, -1);
    const double margin = read_quantity(in, group, "margin", UNIT_DECIBEL, ANY_SIGN, 0);
    if (margin < LEAST_MARGIN || margin > MOST_MARGIN)
        reader_fail(in, setting_get(group, "margin"), "margin is %g dB; the limits are %g and %g",
                    margin, LEAST_MARGIN, MOST_MARGIN);
    connector *data = made->data = ARENA_NEW(with->memory, connector, 1);
    if (!reader_has_memory(in, with->memory))
        return;
    made->name = setting_get(group, "connector")->text;
    *data = connector_make(category, margin);
}

/* It takes the pairs that it is on, unless nothing else says how many the loop has. */
static void shape(loop_element *made, loop_reader *with) {
    for (size_t i = 0; i < with->path->count; i++) {
        const loop_element *other = with->path->elements[i];
        if (other->kind == &element_file || (other->layout.pairs && other->kind != made->kind))
            return;
    }
    for (const loop_element *other = with->path->first; other; other = other->next)
        if (other == made)
            made->layout = layout_of_pairs(made->on ? made->width : CONNECTOR_PAIRS);
}

static void fit(loop_element *made, loop_reader *with) {
    if (made->layout.pairs > CONNECTOR_PAIRS)
        reader_fail(with->in, made->group,
                    "%s (%s) is on %d pairs, but a connector has %d; choose its pairs, such as "
                    "on = (1, 2, 3, 4);",
                    made->key, made->name, made->layout.pairs, CONNECTOR_PAIRS);
}

typedef struct {
    const loop_element *element;
    const double *frequencies;
} connector_work;

/* Its unused pairs are matched. Common modes and wires in no pair pass without coupling. */
static const cplx *s_at(const void *context, size_t point, cplx *room, size_t size) {
    const connector_work *work = context;
    const connector_s s = connector_at(work->element->data, work->frequencies[point]);
    const int n = work->element->layout.modes, pairs = work->element->layout.pairs;
    memset(room, 0, size * sizeof(cplx));
    for (int quadrant = 0; quadrant < 4; quadrant++) {
        cplx *out = room + (ptrdiff_t)quadrant * n * n;
        const bool through = quadrant % 3;
        for (int i = 0; i < pairs; i++)
            for (int j = 0; j < pairs; j++)
                out[i * n + j] = (through ? s.onward : s.back)[i ^ j];
        for (int i = pairs; through && i < n; i++)
            out[i * n + i] = s.bare;
    }
    return room;
}

static twl_status apply(const loop_element *self, const loop_work *work, running_s *s,
                        random_key key, twl_error *error) {
    (void)key;
    return running_append_points(work->pool, s, s_at,
                                 &(connector_work){self, work->pool->frequencies}, error);
}

static void add_lags(const loop_element *self, const loop *path, size_t k, cplx *spare,
                     double *lags) {
    (void)spare;
    for (int p = 0; p < self->layout.pairs; p++)
        lags[p] += connector_lag(self->data, path->grid[k]);
}

const element_kind element_connector = {.name = "connector",
                                        .keys = "margin",
                                        .read = read_connector,
                                        .shape = shape,
                                        .fit = fit,
                                        .apply = apply,
                                        .add_lags = add_lags};
