/* Once fitted, a splice's data is the seat that each seat joins. Seats 2p and 2p + 1 are the wires
 * of pair p, in a loop without wires too, and the wires in no pair follow. */
#include "loop/element_splice.h"

#include "loop/loop_read.h"

#include <stdlib.h>
#include <string.h>

static void read_splice(loop_element *made, loop_reader *with, setting *group) {
    const setting *list = read_list(with->in, group, "splice");
    if (list && list->count > MOST_WIRES)
        reader_fail(with->in, list, "splice lists %zu wires; the limit is %d", list->count,
                    MOST_WIRES);
    char text[MOST_WIRES * sizeof ", -256"] = "";
    int length = 0;
    FOR_EACH_ITEM (item, list) {
        const int to = (int)read_whole(with->in, item, -MOST_WIRES, MOST_WIRES);
        if (!reader_ok(with->in))
            return;
        length += format_text(text + length, sizeof text - (size_t)length, "%s%d",
                              length ? ", " : "", to);
    }
    made->name = arena_format(with->memory, "%s", text);
    reader_has_memory(with->in, with->memory);
}

static int seat_of(const mode_layout *layout, int wire) {
    int seat = 0;
    while (layout->order[seat] != wire)
        seat++;
    return seat;
}

static void fit(loop_element *made, loop_reader *with) {
    reader *in = with->in;
    const setting *list = setting_get(made->group, "splice");
    const int count = made->layout.modes;
    const bool wires = made->layout.wires;
    const char *noun = wires ? "wire" : "pair";
    if (list->count != (size_t)count)
        reader_fail(in, list,
                    "splice lists %zu, but %s is on %d %s%s; in a loop %s wires, list the %s that "
                    "each joins, or choose pairs with on",
                    list->count, made->key, count, noun, count > 1 ? "s" : "",
                    wires ? "with" : "without", noun);
    int *joins = made->data = ARENA_NEW(with->memory, int, 2 * (size_t)count), from = 0;
    bool used[MOST_WIRES] = {false};
    for (const setting *item = list->first; item && reader_has_memory(in, with->memory);
         item = item->next, from++) {
        const int given = (int)read_whole(in, item, -MOST_WIRES, MOST_WIRES), to = abs(given) - 1;
        if (to < 0 || to >= count)
            reader_fail(in, item, "there is no %s %d to join; they count from 1 to %d", noun, given,
                        count);
        else if (wires && given < 0)
            reader_fail(in, item,
                        "this loop has wires, so splice lists wires and none is negative; to "
                        "reverse a pair, swap its two, as in (2, 1)");
        else if (used[to])
            reader_fail(in, item, "splice joins %s %d twice; name each once", noun, to + 1);
        if (!reader_ok(in))
            return;
        used[to] = true;
        if (wires)
            joins[seat_of(&made->layout, from)] = seat_of(made->after, to);
        for (int side = 0; !wires && side < 2; side++)
            joins[2 * from + side] = 2 * to + (side ^ (given < 0));
    }
}

/* The modes that a seat's wire is part of, and its sign in each. Returns how many. */
static int modes_of(const mode_layout *layout, int seat, int *modes, double *signs) {
    const bool paired = seat < 2 * layout->pairs;
    modes[0] = paired ? seat / 2 : seat;
    signs[0] = paired && seat % 2 ? -1 : 1;
    modes[1] = layout->pairs + seat / 2;
    signs[1] = 1;
    return paired && layout->wires ? 2 : 1;
}

/* Soi is the permutation of the wires, in modes, and Sio its transpose. */
static const cplx *s_at(const void *context, size_t point, cplx *s, size_t size) {
    (void)point;
    static const double scales[] = {1, 0.70710678118654752440, 0.5};
    const loop_element *self = context;
    const mode_layout *layout = &self->layout;
    const int *joins = self->data, n = layout->modes, paired = 2 * layout->pairs;
    memset(s, 0, size * sizeof(cplx));
    for (int seat = 0; seat < paired + lone_wires(layout); seat++) {
        int from[2], to[2];
        double from_signs[2], to_signs[2];
        const int columns = modes_of(layout, seat, from, from_signs),
                  rows = modes_of(layout, joins[seat], to, to_signs);
        const double scale = scales[(seat < paired) + (joins[seat] < paired)];
        for (int i = 0; i < rows; i++)
            for (int j = 0; j < columns; j++) {
                s[(n + from[j]) * n + to[i]] += scale * to_signs[i] * from_signs[j];
                s[(2 * n + to[i]) * n + from[j]] += scale * to_signs[i] * from_signs[j];
            }
    }
    return s;
}

static twl_status apply(const loop_element *self, const loop_work *work, running_s *s,
                        random_key key, twl_error *error) {
    (void)key;
    return running_append_points(work->pool, s, s_at, self, error);
}

/* Each wire brings half of its pair's lag. One that comes from no pair leaves that half as it is.
 */
static void add_lags(const loop_element *self, const loop *path, size_t k, cplx *spare,
                     double *lags) {
    (void)path;
    (void)k;
    (void)spare;
    const int *joins = self->data, pairs = self->layout.pairs;
    double before[MOST_WIRES];
    memcpy(before, lags, (size_t)pairs * sizeof(double));
    for (int seat = 0; seat < 2 * pairs; seat++)
        if (joins[seat] < 2 * pairs)
            lags[joins[seat] / 2] += (before[seat / 2] - before[joins[seat] / 2]) / 2;
}

/* Where the wire in a seat of the row comes out. */
static int follow(const loop_element *splice, int seat) {
    const int *joins = splice->data;
    if (!splice->on)
        return joins[seat];
    for (int own = 0; own < splice->width; own++)
        if (splice->on[own] == seat / 2) {
            const int to = joins[2 * own + seat % 2];
            return 2 * splice->on[to / 2] + to % 2;
        }
    return seat;
}

double splice_polarity(const loop *path, int pair) {
    int first = 2 * pair, second = first + 1;
    for (const loop_element *element = path->first; element; element = element->next)
        if (element->kind == &element_splice) {
            first = follow(element, first);
            second = follow(element, second);
        }
    return first == 2 * pair + 1 || second == 2 * pair ? -1 : 1;
}

const element_kind element_splice = {.name = "splice",
                                     .keys = "",
                                     .rewires = true,
                                     .read = read_splice,
                                     .fit = fit,
                                     .apply = apply,
                                     .add_lags = add_lags};
