#include "loop/loop_read.h"

#include "base/text.h"

typedef struct {
    loop_element *element;
    const setting *group;
} found_element;

place describe_layout(const loop_element *element, const mode_layout *layout) {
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

void check_fit(loop_reader *with, const setting *group, const loop_element *element,
               const mode_layout *layout) {
    mode_layout *common = &with->path->layout;
    if (!with->first_fitted) {
        with->first_fitted = element;
        *common = *layout;
    } else if (!layout_equal(common, layout)) {
        reader_fail(
            with->in, group,
            "%s does not fit %s; every element needs the same wires, paired in the same way",
            describe_layout(element, layout).text,
            describe_layout(with->first_fitted, common).text);
    }
}

double read_load(reader *in, const setting *group, const char *key, double fallback) {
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

static void read_element(loop_reader *with, setting *group, loop_element *element) {
    element->number = with->path->count++;
    buffer_add(&with->elements, &(found_element){element, group}, sizeof(found_element));
    if (with->path->count > MOST_ELEMENTS)
        reader_fail(with->in, group, "the loop has too many elements; the limit is %d",
                    MOST_ELEMENTS);
    element->kind = element_kind_of(with->in, group);
    if (element->kind)
        element->kind->read(element, with, group);
}

loop_element *read_elements(loop_reader *with, setting *group, const char *name, const char *key) {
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

void read_loop(reader *in, const loop_sources *sources, arena *memory, setting *config,
               loop *path) {
    const setting *ends = setting_get(config, "terminations");
    read_keys(in, ends, "differential common");
    path->differential_ohms =
        read_quantity(in, ends, "differential", UNIT_OHM, POSITIVE, PAIR_OHMS);
    path->common_ohms = read_load(in, ends, "common", COMMON_OHMS);
    loop_reader with = {.in = in, .memory = memory, .path = path, .sources = sources};
    path->first = read_elements(&with, config, "loop", "loop");
    path->elements = ARENA_NEW(memory, loop_element *, path->count);
    memory->failed |= with.elements.failed;
    const found_element *found = (const found_element *)with.elements.data;
    for (size_t i = 0; reader_has_memory(in, memory) && found && i < path->count; i++) {
        path->elements[i] = found[i].element;
        if (found[i].element->kind->fit)
            found[i].element->kind->fit(found[i].element, &with, found[i].group);
    }
    buffer_free(&with.elements);
}
