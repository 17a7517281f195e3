#include "loop/element.h"

/* A group with the keys of two kinds is taken for the earlier. */
static const element_kind *const kinds[] = {&element_connector, &element_file,  &element_tap,
                                            &element_series,    &element_shunt, &element_splice,
                                            &element_station,   &element_cable};

const element_kind *element_kind_of(reader *in, const setting *group) {
    const element_kind *found = NULL;
    const setting *marker = NULL;
    for (size_t i = 0; i < COUNT_OF(kinds) && !found; i++)
        if ((marker = setting_get(group, kinds[i]->name)))
            found = kinds[i];
    char keys[512] = "on ";
    int length = 3;
    for (size_t i = COUNT_OF(kinds); i-- > 0;)
        if (!found || setting_get(group, kinds[i]->name) == marker)
            length += format_text(keys + length, sizeof keys - (size_t)length, "%s %s ",
                                  kinds[i]->name, kinds[i]->keys);
    if (read_keys(in, group, keys) && !found)
        read_required(in, group, element_cable.name);
    return reader_ok(in) ? found : NULL;
}

element_facts element_describe(const loop_element *element) {
    return element->kind->describe ? element->kind->describe(element) : (element_facts){0};
}
