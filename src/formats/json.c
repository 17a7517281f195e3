#include "formats/json.h"

#include "base/plain_locale.h"
#include "base/text.h"

#include <math.h>

json_t *json_finite(double value) {
    return isfinite(value) ? json_real(value + 0.0) : json_null();
}

json_t *json_text(const char *text) {
    buffer line = {0};
    text_add_line(&line, text);
    json_t *string = line.failed ? NULL : json_string(buffer_text(&line));
    buffer_free(&line);
    return string;
}

static void drop(json_t **container) {
    json_decref(*container);
    *container = NULL;
}

void json_push(json_t **array, json_t *item) {
    if (json_array_append_new(*array, item) != 0)
        drop(array);
}

void json_put(json_t **object, const char *key, json_t *item) {
    if (json_object_set_new(*object, key, item) != 0)
        drop(object);
}

json_t *json_of_setting(const setting *tree) {
    if (tree->kind == SETTING_TEXT)
        return json_text(tree->text);
    if (tree->kind == SETTING_BOOLEAN)
        return json_boolean(tree->number != 0);
    if (tree->kind == SETTING_NUMBER) {
        const bool whole = tree->number == floor(tree->number) && fabs(tree->number) <= 0x1p53;
        return whole ? json_integer((json_int_t)tree->number) : json_real(tree->number);
    }
    json_t *container = tree->kind == SETTING_GROUP ? json_object() : json_array();
    FOR_EACH_ITEM (item, tree) {
        if (item->name)
            json_put(&container, item->name, json_of_setting(item));
        else
            json_push(&container, json_of_setting(item));
    }
    return container;
}

json_t *json_of_notes(const note_list *notes) {
    json_t *list = notes->failed ? NULL : json_array();
    for (size_t i = 0; i < notes->count; i++)
        json_push(&list, json_text(notes->items[i]));
    return list;
}

static int add_text(const char *text, size_t length, void *out) {
    buffer_add(out, text, length);
    return 0;
}

static void dump(buffer *out, json_t *root, size_t flags) {
    const locale_swap swap = plain_locale_enter();
    if (!root || json_dump_callback(root, add_text, out, flags) != 0)
        out->failed = true;
    plain_locale_leave(swap);
    buffer_putc(out, '\n');
    json_decref(root);
}

void json_to_buffer(buffer *out, json_t *root) {
    dump(out, root, JSON_INDENT(2) | JSON_REAL_PRECISION(15));
}

void json_to_line(buffer *out, json_t *root) {
    dump(out, root, JSON_COMPACT);
}

json_t *json_extended(double value) {
    return isinf(value) ? json_string(value > 0 ? "inf" : "-inf") : json_finite(value);
}

double extended_of_json(const json_t *value) {
    if (json_is_string(value))
        return *json_string_value(value) == '-' ? -INFINITY : INFINITY;
    return json_is_number(value) ? json_number_value(value) : NAN;
}

json_t *plain_json_load_file(const char *path, size_t flags, json_error_t *error) {
    const locale_swap swap = plain_locale_enter();
    json_t *root = json_load_file(path, flags, error);
    plain_locale_leave(swap);
    return root;
}

json_t *plain_json_loadf(FILE *file, size_t flags, json_error_t *error) {
    const locale_swap swap = plain_locale_enter();
    json_t *root = json_loadf(file, flags, error);
    plain_locale_leave(swap);
    return root;
}

json_t *plain_json_loadb(const char *text, size_t length, size_t flags, json_error_t *error) {
    const locale_swap swap = plain_locale_enter();
    json_t *root = json_loadb(text, length, flags, error);
    plain_locale_leave(swap);
    return root;
}
