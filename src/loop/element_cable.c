/* A length of cable as an element of a loop. */
#include "loop/loop_read.h"

#include "base/number.h"
#include "loop/kept_start.h"

#include <string.h>

#define SECTIONS_PER_LAY 8 /* fewer put EL-FEXT out by over 0.4 dB */
#define FAR_OUTSIDE 2.5    /* times the edge of a model's band */

typedef struct {
    const cable_entry *entry;
    block_plan plan; /* once prepared */
} loop_cable;

static const cable_entry *find_cable(loop_reader *with, setting *value) {
    with->sources->resolve_cable(with->sources->context, with->in, with->memory, value);
    if (!reader_ok(with->in))
        return NULL;
    const random_key hash = setting_hash(value);
    for (const cable_entry *known = with->path->cables; known; known = known->next)
        if (known->hash.a == hash.a && known->hash.b == hash.b)
            return known;
    cable_entry *added = ARENA_NEW(with->memory, cable_entry, 1);
    if (!reader_has_memory(with->in, with->memory))
        return NULL;
    *added = (cable_entry){cable_read(with->in, value), hash, NULL, with->path->cables};
    with->path->cables = added;
    return added->cable ? added : NULL;
}

static void warn_of_slips(const loop_reader *with, const setting *group,
                          const loop_element *element) {
    const cable *of = element->cut.cable;
    const setting *section = setting_get(group, "section");
    const double highest = with->path->frequencies[with->path->points - 1],
                 lowest = with->path->frequencies[0];
    if (section && of->shortest_lay > 0 &&
        element->cut.step * SECTIONS_PER_LAY > of->shortest_lay * (1 + 1e-9))
        reader_warn(with->in, section,
                    "sections of %s are too long for the lay of %s, so the crosstalk will be "
                    "wrong; leave section out, or use at most %s",
                    si_label(element->cut.step, "m").text, si_label(of->shortest_lay, "m").text,
                    si_label(of->shortest_lay / 16, "m").text);
    else if (section && of->shortest_correlation > 0 &&
             element->cut.step > of->shortest_correlation)
        reader_warn(with->in, section,
                    "sections of %s are longer than the correlation length of %s, so the random "
                    "crosstalk will be too strong; leave section out",
                    si_label(element->cut.step, "m").text,
                    si_label(of->shortest_correlation, "m").text);
    if (highest > FAR_OUTSIDE * of->highest || lowest * FAR_OUTSIDE < of->lowest)
        reader_warn(with->in, group,
                    "the sweep goes far outside the band of %s (%s to %s), where its model is an "
                    "extrapolation; narrow the sweep or choose another cable",
                    element->name, si_label(of->lowest, "Hz").text,
                    si_label(of->highest, "Hz").text);
}

static bool on_same_pairs(const loop_element *a, const loop_element *b) {
    return a->width == b->width &&
           (!a->on || memcmp(a->on, b->on, (size_t)a->width * sizeof(int)) == 0);
}

/* Takes over the random streams of the last piece of this cable in the row, by choice one on the
 * same pairs. Returns where that piece stopped. */
static double continue_piece(reader *in, loop_element *made) {
    const loop_element *found = NULL;
    for (const loop_element *earlier = made->previous; earlier; earlier = earlier->previous)
        if (earlier->kind == made->kind &&
            ((loop_cable *)earlier->data)->entry == ((loop_cable *)made->data)->entry &&
            (!found || (on_same_pairs(earlier, made) && !on_same_pairs(found, made))))
            found = earlier;
    if (!found) {
        reader_fail(in, setting_get(made->group, "continues"),
                    "%s has no earlier piece of %s in its list to continue; what is set or varied "
                    "inside one piece must be so in all",
                    made->key, made->name);
        return 0;
    }
    made->stream = found->stream;
    return found->cut.start + found->cut.length;
}

static void read_cable(loop_element *made, loop_reader *with, setting *group) {
    reader *in = with->in;
    const double length = read_quantity(in, group, "length", UNIT_METRE, NOT_NEGATIVE, REQUIRED);
    const double section = read_quantity(in, group, "section", UNIT_METRE, POSITIVE, 0);
    setting *value = setting_get(group, "cable");
    loop_cable *data = made->data = ARENA_NEW(with->memory, loop_cable, 1);
    if (!reader_has_memory(in, with->memory) || !(data->entry = find_cable(with, value)))
        return;
    const cable *of = data->entry->cable;
    made->name = value->source ? value->source : of->model->name;
    made->layout = of->layout;
    with->has_wires |= of->layout.wires > 0;
    if (!with->widest_cable || of->layout.pairs > with->widest_cable->layout.pairs)
        with->widest_cable = made;
    const double start = read_boolean(in, group, "continues", false) ? continue_piece(in, made) : 0;
    if (reader_ok(in))
        reader_adopt(in, group,
                     cutting_plan(&made->cut, of, start, length, section,
                                  with->path->frequencies[with->path->points - 1], in->error));
    if (reader_ok(in))
        warn_of_slips(with, group, made);
}

static twl_status prepare(loop_element *self, const loop *path, engine_kind engine, arena *memory,
                          note_list *notes, twl_error *error) {
    (void)notes;
    loop_cable *data = self->data;
    self->cut.cable = data->entry->cable; /* which may now be a shared one */
    if (engine != ENGINE_AUTO)
        return TWL_OK;
    if (self->pieces)
        return plan_last_piece(&data->plan, self, path, memory, error);
    return plan_segment(&data->plan, &self->cut, path->grid, path->points + path->extra, memory,
                        error);
}

static twl_status apply(const loop_element *self, const loop_work *work, running_s *s,
                        random_key key, twl_error *error) {
    const block_plan *plan = &((const loop_cable *)self->data)->plan;
    if (self->pieces)
        return append_in_pieces(self, plan, work, s, key, error);
    return append_segment(work->pool, s, &self->cut, plan, key,
                          work->share_per_section * (double)self->cut.count,
                          &work->records[self->number], error);
}

static void add_lags(const loop_element *self, const loop *path, size_t k, cplx *spare,
                     double *lags) {
    const cable *of = self->cut.cable;
    cplx *z = spare, *y = spare + cable_elements(of), weights[MOST_TERMS];
    of->model->mean(of, path->grid[k], z, y, weights);
    for (int p = 0, own = 0; p < of->layout.pairs; p++, own += of->layout.modes + 1)
        lags[p] += self->cut.length * fabs(cimag(csqrt(z[own] * y[own])));
}

static element_facts describe(const loop_element *self) {
    element_facts facts = {0};
    /* Until `prepare`, cut.cable may be a copy that the cache has freed. */
    for (const cable *part = ((const loop_cable *)self->data)->entry->cable; part;
         part = part->inner)
        facts.revision += (uint64_t)part->revision;
    return facts;
}

const element_kind element_cable = {.name = "cable",
                                    .keys = "length section continues",
                                    .read = read_cable,
                                    .prepare = prepare,
                                    .apply = apply,
                                    .add_lags = add_lags,
                                    .describe = describe};
