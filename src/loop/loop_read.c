#include "loop/loop_read.h"

#include "base/text.h"
#include "loop/fitting.h"

#include <string.h>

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

static void read_on(loop_reader *with, const setting *given, loop_element *element) {
    const bool listed = given->kind == SETTING_LIST;
    if (listed && (given->count < 1 || given->count > MOST_WIRES))
        reader_fail(with->in, given, "on lists %zu pairs; the limits are 1 and %d", given->count,
                    MOST_WIRES);
    element->on = ARENA_NEW(with->memory, int, listed ? given->count : 1);
    bool used[MOST_WIRES] = {false};
    for (const setting *item = listed ? given->first : given;
         item && reader_has_memory(with->in, with->memory); item = listed ? item->next : NULL) {
        const int pair = (int)read_whole(with->in, item, 1, MOST_WIRES) - 1;
        if (used[pair])
            reader_fail(with->in, item, "on lists pair %d twice; name each pair once", pair + 1);
        used[pair] = true;
        element->on[element->width++] = pair;
    }
}

static void read_element(loop_reader *with, setting *group, loop_element *element) {
    element->number = with->path->count++;
    element->group = group;
    buffer_add(&with->elements, &element, sizeof(loop_element *));
    if (with->path->count > MOST_ELEMENTS)
        reader_fail(with->in, group, "the loop has too many elements; the limit is %d",
                    MOST_ELEMENTS);
    element->kind = element_kind_of(with->in, group);
    if (!element->kind)
        return;
    element->name = element->kind->name;
    if (setting_get(group, "on"))
        read_on(with, setting_get(group, "on"), element);
    element->kind->read(element, with, group);
}

#define SOME_ELEMENT "{ cable = \"t05u\"; length = \"100 m\"; }"

loop_element *read_elements(loop_reader *with, setting *group, const char *name, const char *key) {
    const setting *list = read_required(with->in, group, name);
    if (list && list->kind != SETTING_LIST)
        reader_fail(with->in, list, "%s must be a list of elements; write %s = ( %s );", name, name,
                    SOME_ELEMENT);
    if (!list || !reader_has_memory(with->in, with->memory))
        return NULL;
    if (!list->count)
        reader_fail(with->in, list, "%s is empty; add an element such as %s", name, SOME_ELEMENT);
    loop_element *first = NULL, *last = NULL;
    size_t index = 0, streams = 0;
    for (setting *item = list->first; item && reader_ok(with->in); item = item->next, index++) {
        loop_element *element = ARENA_NEW(with->memory, loop_element, 1);
        const char *own_key = arena_format(with->memory, "%s.%zu", key, index);
        if (!reader_has_memory(with->in, with->memory))
            break;
        element->key = own_key;
        element->stream = streams;
        element->previous = last;
        *(last ? &last->next : &first) = element;
        last = element;
        read_element(with, item, element);
        streams += element->kind != &element_station; /* so that adding one changes no cable */
    }
    return first;
}

static termination read_termination(reader *in, const setting *group, termination usual) {
    const setting *given = setting_get(group, "differential");
    if (given && given->kind == SETTING_TEXT &&
        text_word_index("open short", given->text, true) >= 0)
        reader_fail(in, given,
                    "differential is the resistance that losses refer to, so it cannot be %s; put "
                    "{ series = \"open\"; } or { shunt = \"short\"; } at that end of the loop",
                    given->text);
    return (termination){
        read_quantity(in, group, "differential", UNIT_OHM, POSITIVE, usual.differential),
        read_load(in, group, "common", usual.common)};
}

static void read_terminations(reader *in, const setting *group, loop *path) {
    read_keys(in, group, "differential common near far");
    const termination both = read_termination(in, group, (termination){PAIR_OHMS, COMMON_OHMS});
    path->common_ohms = both.common;
    for (int end = 0; end < 2; end++) {
        const setting *own = setting_get(group, end ? "far" : "near");
        read_keys(in, own, "differential common");
        path->ends[end] = read_termination(in, own, both);
    }
}

void read_loop(reader *in, const loop_sources *sources, arena *memory, setting *config,
               loop *path) {
    read_terminations(in, setting_get(config, "terminations"), path);
    loop_reader with = {.in = in, .memory = memory, .path = path, .sources = sources};
    path->first = read_elements(&with, config, "loop", "loop");
    path->elements = ARENA_NEW(memory, loop_element *, path->count);
    memory->failed |= with.elements.failed;
    if (reader_has_memory(in, memory) && with.elements.data) {
        memcpy(path->elements, with.elements.data, with.elements.length);
        fit_loop(&with);
    }
    buffer_free(&with.elements);
}
