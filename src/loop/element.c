#include "loop/element.h"

/* A group with the keys of two kinds is taken for the earlier. */
static const element_kind *const kinds[] = {&element_file, &element_tap, &element_cable};

const element_kind *element_kind_of(reader *in, const setting *group) {
    const element_kind *found = NULL;
    for (size_t i = 0; i < COUNT_OF(kinds) && !found; i++)
        if (setting_get(group, kinds[i]->name))
            found = kinds[i];
    char keys[512];
    int length = 0;
    for (size_t i = COUNT_OF(kinds); i-- > 0;)
        if (!found || found == kinds[i])
            length += format_text(keys + length, sizeof keys - (size_t)length, "%s %s ",
                                  kinds[i]->name, kinds[i]->keys);
    if (read_keys(in, group, keys) && !found)
        read_required(in, group, element_cable.name);
    return reader_ok(in) ? found : NULL;
}

element_facts element_describe(const loop_element *element) {
    return element->kind->describe ? element->kind->describe(element) : (element_facts){0};
}

twl_status elements_apply(const loop_element *first, const loop_work *work, running_s *s,
                          random_key key, twl_error *error) {
    uint64_t index = 0;
    for (const loop_element *element = first; element; element = element->next)
        TRY(element->kind->apply(element, work, s, random_branch(key, index++), error));
    return TWL_OK;
}
