#include "base/settings/reader.h"

#include "base/bounds.h"
#include "base/text.h"

void reader_fail(reader *in, const setting *at, const char *format, ...) {
    if (!reader_ok(in))
        return;
    twl_error cause;
    va_list arguments;
    va_start(arguments, format);
    format_message(&cause, format, arguments);
    va_end(arguments);
    in->status = FAIL(in->error, TWL_INVALID, "%s: %s", place_of(at->from).text, cause.message);
}

void reader_warn(reader *in, const setting *at, const char *format, ...) {
    if (!reader_ok(in))
        return;
    twl_error cause;
    va_list arguments;
    va_start(arguments, format);
    format_message(&cause, format, arguments);
    va_end(arguments);
    notes_add(in->notes, "%s: %s", place_of(at->from).text, cause.message);
}

void reader_adopt(reader *in, const setting *at, twl_status status) {
    if (status == TWL_OK || !reader_ok(in))
        return;
    in->status = status;
    if (at)
        error_prefix(in->error, "%s: ", place_of(at->from).text);
}

bool reader_has_memory(reader *in, const arena *memory) {
    if (memory->failed && reader_ok(in))
        in->status = FAIL_MEMORY(in->error);
    return reader_ok(in) && !memory->failed;
}

static void fail_with_suggestion(reader *in, const setting *at, const char *what, const char *word,
                                 const char *words) {
    buffer hint = {0};
    text_suggest(&hint, word, words);
    reader_fail(in, at, "unknown %s \"%s\"; %s", what, word, buffer_text(&hint));
    buffer_free(&hint);
}

bool read_keys(reader *in, const setting *group, const char *keys) {
    if (group && group->kind != SETTING_GROUP)
        reader_fail(in, group, "%s needs a group here; write { key = value; ... }",
                    setting_key(group));
    FOR_EACH_ITEM (item, group) {
        if (reader_ok(in) && text_word_index(keys, item->name, false) < 0)
            fail_with_suggestion(in, item, "key", item->name, keys);
    }
    return group && reader_ok(in);
}

const setting *read_required(reader *in, const setting *group, const char *key) {
    const setting *value = setting_get(group, key);
    if (!value && group)
        reader_fail(in, group, "%s has no \"%s\"; add %s = ...;", setting_key(group), key, key);
    return value;
}

const setting *read_list(reader *in, const setting *group, const char *key) {
    const setting *list = setting_get(group, key);
    if (list && list->kind != SETTING_LIST)
        reader_fail(in, list, "%s must be a list; write %s = ( ... );", key, key);
    return reader_ok(in) ? list : NULL;
}

double read_value(reader *in, const setting *value, unit_kind unit, sign_rule rule) {
    if (!value || !reader_ok(in))
        return 1;
    double number = value->number;
    const char *key = setting_key(value);
    if (value->kind == SETTING_TEXT)
        reader_adopt(in, value, quantity_parse(value->text, unit, &number, in->error));
    else if (value->kind != SETTING_NUMBER)
        reader_fail(in, value, "%s needs a number here, or a quantity in quotes", key);
    if ((rule == POSITIVE && number <= 0) || (rule == NOT_NEGATIVE && number < 0))
        reader_fail(in, value, "%s is %s; it must be %s", key, value->text,
                    rule == POSITIVE ? "above zero" : "zero or more");
    if (unit == UNIT_HERTZ && number > HIGHEST_FREQUENCY)
        reader_fail(in, value, "%s is %s; the limit is 1 THz", key, value->text);
    const bool coordinate = rule == ANY_SIGN && !value->name;
    if ((unit == UNIT_METRE || unit == UNIT_WIRE) && number != 0 &&
        (fabs(number) > LONGEST_SEGMENT || (fabs(number) < SHORTEST_LENGTH && !coordinate)))
        reader_fail(in, value, "%s is %s; the limits on a length are 1 nm and 10000 km", key,
                    value->text);
    if (fabs(number) > 1e30)
        reader_fail(in, value, "%s is %s; the limit on a number is 1e30", key, value->text);
    return reader_ok(in) ? number : 1;
}

long long read_whole(reader *in, const setting *value, long long least, long long most) {
    const double number = read_value(in, value, UNIT_NONE, ANY_SIGN);
    if (value && (number != floor(number) || number < (double)least || number > (double)most))
        reader_fail(in, value, "%s is %s; it must be a whole number from %lld to %lld",
                    setting_key(value), value->text, least, most);
    return value && reader_ok(in) ? (long long)number : least;
}

double read_quantity(reader *in, const setting *group, const char *key, unit_kind unit,
                     sign_rule rule, double fallback) {
    if (!isnan(fallback) && !setting_get(group, key))
        return fallback;
    return read_value(in, read_required(in, group, key), unit, rule);
}

long long read_integer(reader *in, const setting *group, const char *key, long long least,
                       long long most, double fallback) {
    if (!isnan(fallback) && !setting_get(group, key))
        return (long long)fallback;
    return read_whole(in, read_required(in, group, key), least, most);
}

const char *read_text(reader *in, const setting *group, const char *key, const char *fallback) {
    const setting *value = fallback ? setting_get(group, key) : read_required(in, group, key);
    if (value && (value->kind == SETTING_GROUP || value->kind == SETTING_LIST))
        reader_fail(in, value, "%s must be text; write %s = \"...\";", key, key);
    if (value)
        return value->text;
    return fallback ? fallback : "";
}

int read_boolean(reader *in, const setting *group, const char *key, int fallback) {
    return setting_get(group, key) ? read_choice(in, group, key, "false true", 0) : fallback;
}

int read_choice(reader *in, const setting *group, const char *key, const char *words,
                int fallback) {
    if (fallback >= 0 && !setting_get(group, key))
        return fallback;
    const char *word = read_text(in, group, key, NULL);
    const int index = text_word_index(words, word, true);
    if (index < 0 && setting_get(group, key))
        fail_with_suggestion(in, setting_get(group, key), key, word, words);
    return index < 0 ? 0 : index;
}
