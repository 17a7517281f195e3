#include "io/read_loop.h"

#include "base/number.h"
#include "base/text.h"

#include <string.h>

#define SECTIONS_PER_LAY 8 /* fewer put EL-FEXT out by over 0.4 dB */
#define FAR_OUTSIDE 2.5    /* times the edge of a model's band */

typedef struct {
    reader *in;
    source_cache *cache;
    arena *memory;
    loop *path;
    cable_entry **cables;
    const loop_element *first_fitted; /* the element that set the loop's layout */
    buffer segments;
} loop_reader;

static const cable *find_cable(loop_reader *with, setting *value) {
    source_inline_cable(with->cache, with->in, with->memory, value);
    if (!reader_ok(with->in))
        return NULL;
    const random_key hash = setting_hash(value);
    for (const cable_entry *known = *with->cables; known; known = known->next)
        if (known->hash.a == hash.a && known->hash.b == hash.b)
            return known->cable;
    cable_entry *added = ARENA_NEW(with->memory, cable_entry, 1);
    if (!reader_has_memory(with->in, with->memory))
        return NULL;
    *added = (cable_entry){cable_read(with->in, value), hash, *with->cables};
    *with->cables = added;
    return added->cable;
}

static place describe(const loop_element *element, const mode_layout *layout) {
    place text;
    const char *plural = layout->pairs == 1 ? "" : "s";
    if (layout->wires)
        format_text(text.text, sizeof text.text, "%s (%s: %d wires in %d pair%s)", element->key,
                    element->name, layout->wires, layout->pairs, plural);
    else
        format_text(text.text, sizeof text.text, "%s (%s: %d pair%s in differential mode only)",
                    element->key, element->name, layout->pairs, plural);
    return text;
}

static void check_fit(loop_reader *with, const setting *group, const loop_element *element,
                      const mode_layout *layout) {
    mode_layout *common = &with->path->layout;
    if (!with->first_fitted) {
        with->first_fitted = element;
        *common = *layout;
    } else if (!layout_equal(common, layout)) {
        reader_fail(
            with->in, group,
            "%s does not fit %s; every element needs the same wires, paired in the same way",
            describe(element, layout).text, describe(with->first_fitted, common).text);
    }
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

static void read_segment(loop_reader *with, setting *group, loop_element *element) {
    reader *in = with->in;
    if (!read_keys(in, group, "cable length section") || !read_required(in, group, "cable"))
        return;
    const double length = read_quantity(in, group, "length", UNIT_METRE, NOT_NEGATIVE, REQUIRED);
    const double section = read_quantity(in, group, "section", UNIT_METRE, POSITIVE, 0);
    setting *value = setting_get(group, "cable");
    const cable *of = find_cable(with, value);
    if (!of)
        return;
    element->name = value->source ? value->source : of->model->name;
    element->segment = with->path->segment_count++;
    buffer_add(&with->segments, &element, sizeof(loop_element *));
    check_fit(with, group, element, &of->layout);
    if (reader_ok(in))
        reader_adopt(in, group,
                     cutting_plan(&element->cut, of, length, section,
                                  with->path->frequencies[with->path->points - 1], in->error));
    if (reader_ok(in))
        warn_of_slips(with, group, element);
}

static loop_element *read_elements(loop_reader *with, setting *list, const char *key) {
    if (!list->count)
        reader_fail(with->in, list,
                    "%s is empty; add an element such as { cable = \"t05u\"; length = \"100 m\"; }",
                    list->name);
    if (list->count > MOST_ELEMENTS)
        reader_fail(with->in, list, "the loop has too many elements; the limit is %d",
                    MOST_ELEMENTS);
    loop_element *first = NULL, **link = &first;
    size_t index = 0;
    for (setting *group = list->first; group && reader_ok(with->in); group = group->next, index++) {
        loop_element *element = *link = ARENA_NEW(with->memory, loop_element, 1);
        const char *own_key = arena_format(with->memory, "%s.%zu", key, index);
        if (!reader_has_memory(with->in, with->memory))
            break;
        element->key = own_key;
        link = &element->next;
        read_segment(with, group, element);
    }
    return first;
}

/* Ohms, "open" or "short". */
static double read_load(reader *in, const setting *group, const char *key, double fallback) {
    const setting *value = setting_get(group, key);
    const int named = value ? text_word_index("open short", value->text, true) : -1;
    if (named >= 0)
        return named ? 0 : INFINITY;
    if (value && text_letter(*text_skip_blanks(value->text)))
        reader_fail(in, value,
                    "%s is \"%s\"; write \"open\", \"short\" or a resistance such as 100", key,
                    value->text);
    return read_quantity(in, group, key, UNIT_OHM, NOT_NEGATIVE, fallback);
}

void read_loop(reader *in, source_cache *cache, arena *memory, setting *config, loop *path,
               cable_entry **cables) {
    const setting *ends = setting_get(config, "terminations");
    read_keys(in, ends, "differential common");
    path->differential_ohms =
        read_quantity(in, ends, "differential", UNIT_OHM, POSITIVE, PAIR_OHMS);
    path->common_ohms = read_load(in, ends, "common", COMMON_OHMS);
    if (!read_required(in, config, "loop") || !read_list(in, config, "loop"))
        return;
    loop_reader with = {in, cache, memory, path, cables, NULL, {0}};
    path->first = read_elements(&with, setting_get(config, "loop"), "loop");
    path->segments = ARENA_NEW(memory, loop_element *, path->segment_count);
    memory->failed |= with.segments.failed;
    if (reader_has_memory(in, memory))
        memcpy(path->segments, buffer_text(&with.segments), with.segments.length);
    buffer_free(&with.segments);
}
