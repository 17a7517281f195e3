#include "loop/loop_read.h"

#include "base/number.h"
#include "base/text.h"
#include "network/resample.h"

#include <string.h>

#define SECTIONS_PER_LAY 8 /* fewer put EL-FEXT out by over 0.4 dB */
#define FAR_OUTSIDE 2.5    /* times the edge of a model's band */

typedef struct {
    loop_element *element;
    const setting *group;
} found_element;

typedef struct {
    reader *in;
    source_cache *cache;
    arena *memory;
    loop *path;
    cable_entry **cables;
    const loop_element *first_fitted; /* the element that set the loop's layout */
    bool has_pair_block;              /* a block's file says that its ports are pairs */
    buffer elements;
} loop_reader;

static const cable *find_cable(loop_reader *with, setting *value) {
    source_resolve_cable(with->cache, with->in, with->memory, value);
    if (!reader_ok(with->in))
        return NULL;
    const random_key hash = setting_hash(value);
    for (const cable_entry *known = *with->cables; known; known = known->next)
        if (known->hash.a == hash.a && known->hash.b == hash.b)
            return known->cable;
    cable_entry *added = ARENA_NEW(with->memory, cable_entry, 1);
    if (!reader_has_memory(with->in, with->memory))
        return NULL;
    *added = (cable_entry){cable_read(with->in, value), hash, false, *with->cables};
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

    check_fit(with, group, element, &of->layout);
    if (reader_ok(in))
        reader_adopt(in, group,
                     cutting_plan(&element->cut, of, length, section,
                                  with->path->frequencies[with->path->points - 1], in->error));
    if (reader_ok(in))
        warn_of_slips(with, group, element);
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

static const int *read_port_order(loop_reader *with, const setting *group, int ports) {
    const setting *ends[] = {read_list(with->in, group, "near"), read_list(with->in, group, "far")};
    int *order = ends[0] || ends[1] ? ARENA_NEW(with->memory, int, (size_t)ports) : NULL;
    bool used[MOST_PORTS] = {false};
    for (int end = 0; end < 2 && order; end++) {
        int *next = order + end * ports / 2;
        if (ends[end] && ends[end]->count != (size_t)ports / 2)
            reader_fail(with->in, ends[end], "%s lists %zu ports, but each end of the file has %d",
                        ends[end]->name, ends[end]->count, ports / 2);
        FOR_EACH_ITEM (item, ends[end]) {
            const int port = (int)read_whole(with->in, item, 1, ports) - 1;
            if (used[port])
                reader_fail(with->in, item, "port %d is named twice; each port is near or far",
                            port + 1);
            if (!reader_ok(with->in))
                return NULL;
            used[port] = true;
            *next++ = port;
        }
    }
    for (int port = 0, at = ends[0] ? ports / 2 : 0; order && port < ports; port++)
        if (!used[port])
            order[at++] = port;
    return order;
}

static void read_block(loop_reader *with, const setting *group, loop_element *element) {
    reader *in = with->in;
    const setting *name = setting_get(group, "touchstone");
    const twl_network *file = read_keys(in, group, "touchstone near far differential")
                                  ? source_network(with->cache, in, name)
                                  : NULL;
    if (!file)
        return;
    element->kind = ELEMENT_BLOCK;
    element->name = name->text;
    element->block.file = file;
    with->has_pair_block |= file->ports_are == PORTS_PAIRS && !setting_get(group, "differential");
    reader_adopt(in, name, check_two_ends(file, in->error));
    if (reader_ok(in))
        reader_adopt(in, name,
                     check_band(file, with->path->frequencies[0],
                                with->path->frequencies[with->path->points - 1], in->error));
    element->block.order = read_port_order(with, group, file->ports);
    if (reader_ok(in) && in->notes)
        warn_of_no_through(file, element->block.order, in->notes);
}

/* The config decides, then the block's own file, then the rest of the loop. */
static bool ports_are_pairs(loop_reader *with, const setting *group, loop_file *block) {
    const twl_network *file = block->file;
    const port_meaning stated =
        file->ports == 2 && file->ports_are == PORTS_WIRES ? PORTS_UNSTATED : file->ports_are;
    const bool usual = with->first_fitted ? !with->path->layout.wires : file->ports == 2;
    const bool implied =
        stated ? stated == PORTS_PAIRS : usual || (!with->first_fitted && with->has_pair_block);
    const bool pairs = read_boolean(with->in, group, "differential", implied);
    if (stated && pairs != implied)
        reader_warn(with->in, group, "%s says that its ports are %s; leave differential out",
                    network_name(file), implied ? "pairs" : "single wires");
    if (implied != usual && !setting_get(group, "differential")) {
        const twl_network *view = network_as_stated(with->memory, file);
        block->file = reader_has_memory(with->in, with->memory) ? view : file;
    }
    return pairs;
}

/* A block's ports may be wires or pairs as the loop's cables have them, so it is fitted last. */
static void fit_block(loop_reader *with, const setting *group, loop_element *element) {
    const mode_layout *common = &with->path->layout;
    const int half = element->block.file->ports / 2;
    const bool differential = ports_are_pairs(with, group, &element->block);
    element->block.single_ended = !differential;
    mode_layout own = differential ? layout_of_pairs(half) : layout_of_wires(half, half / 2, NULL);
    if (!own.pairs)
        reader_fail(with->in, group,
                    "%s has one port at each end, which makes no pair of wires; it fits cables of "
                    "one pair in differential mode, unlike %s",
                    element->key,
                    with->first_fitted ? describe(with->first_fitted, common).text : "this loop");
    if (with->first_fitted && !differential &&
        half == (common->wires ? common->wires : 2 * common->pairs))
        own = *common;
    if (with->first_fitted && !common->wires && differential && half == 2 * common->pairs)
        reader_fail(with->in, group,
                    "%s does not fit %s; if its ports are single wires, add differential = false;",
                    describe(element, &own).text, describe(with->first_fitted, common).text);
    check_fit(with, group, element, &own);
}

static loop_element *read_elements(loop_reader *with, setting *group, const char *name,
                                   const char *key);

static void read_element(loop_reader *with, setting *group, loop_element *element) {
    element->number = with->path->count++;
    buffer_add(&with->elements, &(found_element){element, group}, sizeof(found_element));
    if (with->path->count > MOST_ELEMENTS)
        reader_fail(with->in, group, "the loop has too many elements; the limit is %d",
                    MOST_ELEMENTS);
    if (setting_get(group, "touchstone")) {
        read_block(with, group, element);
    } else if (setting_get(group, "tap") && read_keys(with->in, group, "tap end")) {
        element->kind = ELEMENT_TAP;
        element->end_ohms = read_load(with->in, group, "end", INFINITY);
        element->branch =
            read_elements(with, group, "tap", arena_format(with->memory, "%s.tap", element->key));
    } else if (setting_get(group, "cable") ||
               read_keys(with->in, group,
                         "cable length section tap end touchstone near far differential")) {
        read_segment(with, group, element);
    }
}

static loop_element *read_elements(loop_reader *with, setting *group, const char *name,
                                   const char *key) {
    const setting *list =
        read_required(with->in, group, name) ? read_list(with->in, group, name) : NULL;
    if (!list || !reader_has_memory(with->in, with->memory))
        return NULL;
    if (!list->count)
        reader_fail(with->in, list,
                    "%s is empty; add an element such as { cable = \"t05u\"; length = \"100 m\"; }",
                    name);
    loop_element *first = NULL, **link = &first;
    size_t index = 0;
    for (setting *item = list->first; item && reader_ok(with->in); item = item->next, index++) {
        loop_element *element = *link = ARENA_NEW(with->memory, loop_element, 1);
        const char *own_key = arena_format(with->memory, "%s.%zu", key, index);
        if (!reader_has_memory(with->in, with->memory))
            break;
        element->key = own_key;
        link = &element->next;
        read_element(with, item, element);
    }
    return first;
}

void read_loop(reader *in, source_cache *cache, arena *memory, setting *config, loop *path,
               cable_entry **cables) {
    const setting *ends = setting_get(config, "terminations");
    read_keys(in, ends, "differential common");
    path->differential_ohms =
        read_quantity(in, ends, "differential", UNIT_OHM, POSITIVE, PAIR_OHMS);
    path->common_ohms = read_load(in, ends, "common", COMMON_OHMS);
    loop_reader with = {in, cache, memory, path, cables, NULL, false, {0}};
    path->first = read_elements(&with, config, "loop", "loop");
    path->elements = ARENA_NEW(memory, loop_element *, path->count);
    memory->failed |= with.elements.failed;
    const found_element *found = (const found_element *)with.elements.data;
    for (size_t i = 0; reader_has_memory(in, memory) && found && i < path->count; i++) {
        path->elements[i] = found[i].element;
        if (found[i].element->kind == ELEMENT_BLOCK)
            fit_block(&with, found[i].group, found[i].element);
    }
    buffer_free(&with.elements);
}
