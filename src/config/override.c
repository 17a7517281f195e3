#include "config/override.h"

#include "base/bounds.h"
#include "base/number.h"
#include "base/text.h"
#include "config/config_parse.h"

#include <stdlib.h>
#include <string.h>

/* A sweep has three forms, and a key of one replaces those of the others. */
static void drop_other_sweep_forms(setting *sweep, const char *key) {
    static const char *const keys[] = {"profile", "frequencies", "start",
                                       "stop",    "points",      "spacing"};
    const int chosen = text_word_index("profile frequencies start stop points spacing", key, false);
    for (int i = 0; chosen >= 0 && i < 6; i++)
        if (i != chosen && (i < 2 || chosen < 2))
            setting_remove(sweep, keys[i]);
}

static setting *step_into(reader *in, arena *memory, setting *parent, const char *part,
                          const setting *value) {
    const bool numbered = part[strspn(part, "0123456789")] == '\0';
    if (!*part) {
        reader_fail(in, value, "the key has an empty part; write a key such as loop.0.length");
    } else if (strchr(part, '[')) {
        reader_fail(in, value, "a key has no brackets; write a key such as loop.0.length");
    } else if (parent->kind == SETTING_LIST) {
        setting *item = numbered ? setting_item(parent, strtoul(part, NULL, 10)) : NULL;
        if (!item)
            reader_fail(in, value, "%s has no item \"%s\"; it is a list of %zu, numbered from 0",
                        setting_key(parent), part, parent->count);
        return item;
    } else if (parent->kind != SETTING_GROUP) {
        reader_fail(in, value, "%s is a single value, with no \"%s\" inside; end the key there",
                    setting_key(parent), part);
    } else if (numbered) {
        reader_fail(in, value, "there is no list %s to take item %s from; check the key",
                    setting_key(parent), part);
    } else {
        if (parent->name && strcmp(parent->name, "sweep") == 0)
            drop_other_sweep_forms(parent, part);
        setting *child = setting_get(parent, part);
        return child ? child : setting_add(memory, parent, part, SETTING_GROUP, value->from);
    }
    return NULL;
}

void override_key(source_cache *cache, reader *in, arena *memory, setting *tree, const char *key,
                  const setting *value) {
    setting *at = tree;
    for (int depth = 1; reader_has_memory(in, memory); depth++) {
        const size_t length = strcspn(key, ".");
        const char *part = arena_text(memory, key, length);
        if (depth > MOST_NESTING)
            reader_fail(in, value, "the key has too many parts; the limit is %d", MOST_NESTING);
        at = part && reader_ok(in) ? step_into(in, memory, at, part, value) : NULL;
        if (!at)
            break;
        if (!key[length]) {
            setting_assign(memory, at, value);
            break;
        }
        if (text_word_index("cable pair", part, false) >= 0)
            source_inline_cable(cache, in, memory, at);
        key += length + 1;
    }
    reader_has_memory(in, memory);
}

static const char *trimmed(arena *memory, const char *start, const char *end) {
    start = text_skip_blanks(start);
    while (end > start && text_blank(end[-1]))
        end--;
    return arena_text(memory, start, end > start ? (size_t)(end - start) : 0);
}

/* A list, a group or a quoted string is read as in a config. Anything else needs no quotes. */
static const setting *read_given_value(reader *in, arena *memory, const char *text, origin from) {
    if (*text && (strchr("([{\"'", *text) || text_after(text, "“") || text_after(text, "‘"))) {
        setting *tree = NULL;
        const char *line = arena_format(memory, "value = %s", text);
        if (line)
            reader_adopt(in, NULL, config_parse(memory, line, from, &tree, in->error));
        if (tree && tree->count > 1)
            reader_fail(in, tree, "there is more than one value here; use --set once for each key");
        return tree ? tree->first : NULL;
    }
    setting *value = setting_add(memory, NULL, NULL, SETTING_TEXT, from);
    if (value) {
        double number;
        const char *end = number_parse(text, '.', 0, &number);
        value->text = text;
        if (end && !*end && isfinite(number)) {
            value->kind = SETTING_NUMBER;
            value->number = number;
        }
    }
    return value;
}

static origin origin_of(arena *memory, const char *given, bool own_flag) {
    if (!own_flag)
        return (origin){arena_format(memory, "--set %s", given), 0};
    char *name = arena_format(memory, "--%s", given);
    for (char *at = name; at && *at; at++) {
        if (*at == '.')
            *at = '-';
        if (*at == '=') {
            *at = ' ';
            break;
        }
    }
    return (origin){name, 0};
}

static void override_one(source_cache *cache, reader *in, arena *memory, setting *tree,
                         const char *given, bool own_flag) {
    const origin from = origin_of(memory, given, own_flag);
    const char *equals = strchr(given, '=');
    if (!equals) {
        reader_adopt(in, NULL,
                     FAIL(in->error, TWL_INVALID,
                          "--set %s: there is no value; write KEY=VALUE, such as loop.0.length=50m",
                          given));
        return;
    }
    const char *key = trimmed(memory, given, equals),
               *text = trimmed(memory, equals + 1, equals + strlen(equals));
    const setting *value =
        reader_has_memory(in, memory) ? read_given_value(in, memory, text, from) : NULL;
    if (reader_has_memory(in, memory) && value)
        override_key(cache, in, memory, tree, key, value);
}

static void override_each(source_cache *cache, reader *in, arena *memory, setting *tree,
                          const char *const *settings, bool own_flags) {
    for (; settings && *settings && reader_ok(in); settings++) {
        buffer text = {0};
        buffer_puts(&text, *settings);
        reader_adopt(in, NULL, text_decode(&text, own_flags ? "a flag" : "--set", in->error));
        if (reader_ok(in))
            override_one(cache, in, memory, tree, buffer_text(&text), own_flags);
        buffer_free(&text);
    }
}

void override_all(source_cache *cache, reader *in, arena *memory, setting *tree,
                  const char *const *settings) {
    override_each(cache, in, memory, tree, settings, false);
}

void override_flags(source_cache *cache, reader *in, arena *memory, setting *tree,
                    const char *const *settings) {
    override_each(cache, in, memory, tree, settings, true);
}
