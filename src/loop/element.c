#include "loop/element.h"

#include "base/text.h"

#include <string.h>

static const element_kind *const kinds[] = {&element_connector, &element_file,  &element_tap,
                                            &element_series,    &element_shunt, &element_splice,
                                            &element_station,   &element_cable};

static bool is_known_key(const char *key) {
    for (size_t i = 0; i < COUNT_OF(kinds); i++)
        if (text_word_index(kinds[i]->keys, key, false) >= 0)
            return true;
    return strcmp(key, "on") == 0;
}

/* A key that no kind has is most likely meant to mark the kind. */
static void refuse_unmarked(reader *in, const setting *group) {
    char names[256];
    int length = 0;
    for (size_t i = COUNT_OF(kinds); i-- > 0;)
        length += format_text(names + length, sizeof names - (size_t)length, "%s ", kinds[i]->name);
    if (group->kind != SETTING_GROUP)
        read_keys(in, group, names);
    FOR_EACH_ITEM (item, group) {
        if (!reader_ok(in) || is_known_key(item->name))
            continue;
        buffer hint = {0};
        text_suggest(&hint, item->name, names);
        reader_fail(in, item, "unknown key \"%s\", and no key says what the element is; %s",
                    item->name, buffer_text(&hint));
        buffer_free(&hint);
    }
    read_required(in, group, element_cable.name);
}

const element_kind *element_kind_of(reader *in, const setting *group) {
    const element_kind *found = NULL;
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        const setting *marker = setting_get(group, kinds[i]->name);
        if (marker && found)
            reader_fail(in, marker, "%s and %s are two elements; give each its own { }",
                        found->name, kinds[i]->name);
        if (marker)
            found = kinds[i];
    }
    if (!found) {
        refuse_unmarked(in, group);
        return NULL;
    }
    char keys[256];
    format_text(keys, sizeof keys, "on %s %s", found->name, found->keys);
    return read_keys(in, group, keys) ? found : NULL;
}

element_facts element_describe(const loop_element *element) {
    return element->kind->describe ? element->kind->describe(element) : (element_facts){0};
}
