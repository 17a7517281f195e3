#include "loop/lumped.h"

#include <string.h>

typedef struct {
    impedance z;
    lumped_rule *rule;
    bool in_common;
    int wire; /* 1 or 2; 0 if it is balanced */
} loop_lumped;

void lumped_read(loop_element *made, loop_reader *with, lumped_rule *rule, bool in_common) {
    loop_lumped *data = made->data = ARENA_NEW(with->memory, loop_lumped, 1);
    if (!reader_has_memory(with->in, with->memory))
        return;
    const setting *value = setting_get(made->group, made->kind->name);
    read_impedance(with->in, value, &data->z);
    data->rule = rule;
    data->in_common = in_common;
    data->wire = (int)read_integer(with->in, made->group, "wire", 1, 2, 0);
    if (!reader_ok(with->in))
        return;
    double ohms;
    const bool bare = quantity_parse(value->text, UNIT_NONE, &ohms, NULL) == TWL_OK;
    made->name = arena_format(with->memory, "%s%s%s", value->text, bare ? " ohm" : "",
                              (const char *[]){"", ", wire 1", ", wire 2"}[data->wire]);
    reader_has_memory(with->in, with->memory);
}

/* In one wire, it gives the loop wires if no cable does. */
void lumped_shape(loop_element *made, loop_reader *with) {
    if (((const loop_lumped *)made->data)->wire && !with->has_wires)
        made->layout = layout_of_wires(2, 1, NULL);
}

/* A pair's S between its differential modes, between its common modes, and from one to the other.
 */
typedef struct {
    two_port differential, common, converted;
} pair_s;

static pair_s pair_at(const loop_lumped *data, double frequency) {
    const two_port own =
        data->rule(impedance_at(&data->z, frequency), data->wire ? WIRE_OHMS : PAIR_OHMS);
    if (!data->wire)
        return (pair_s){own, data->in_common ? own : (two_port){0, 1}, {0, 0}};
    /* The mean of that wire and a plain through, and half their difference */
    const two_port mean = {own.reflection / 2, (own.through + 1) / 2};
    const double half = data->wire == 1 ? 0.5 : -0.5;
    return (pair_s){mean, mean, {half * own.reflection, half * (own.through - 1)}};
}

static void set_entry(cplx *s, int n, int row, int column, two_port value) {
    for (int quadrant = 0; quadrant < 4; quadrant++)
        s[(quadrant * n + row) * n + column] = quadrant % 3 ? value.through : value.reflection;
}

typedef struct {
    const loop_element *element;
    const double *frequencies;
} lumped_work;

static const cplx *s_at(const void *context, size_t point, cplx *s, size_t size) {
    const lumped_work *work = context;
    const int n = work->element->layout.modes, pairs = work->element->layout.pairs;
    const pair_s each = pair_at(work->element->data, work->frequencies[point]);
    memset(s, 0, size * sizeof(cplx));
    for (int p = 0; p < pairs; p++) {
        set_entry(s, n, p, p, each.differential);
        if (!work->element->layout.wires)
            continue;
        set_entry(s, n, pairs + p, pairs + p, each.common);
        set_entry(s, n, p, pairs + p, each.converted);
        set_entry(s, n, pairs + p, p, each.converted);
    }
    for (int lone = 2 * pairs; lone < n; lone++)
        set_entry(s, n, lone, lone, (two_port){0, 1});
    return s;
}

twl_status lumped_apply(const loop_element *self, const loop_work *work, running_s *s,
                        random_key key, twl_error *error) {
    (void)key;
    return running_append_points(work->pool, s, s_at, &(lumped_work){self, work->pool->frequencies},
                                 error);
}

/* Lags add up along a loaded line. Leads are left out: blocking capacitors in a row do not each
 * turn the phase by what one does alone. */
void lumped_add_lags(const loop_element *self, const loop *path, size_t k, cplx *spare,
                     double *lags) {
    (void)spare;
    const cplx through = pair_at(self->data, path->grid[k]).differential.through;
    for (int p = 0; through != 0 && p < self->layout.pairs; p++)
        lags[p] += fmax(0, -carg(through));
}
