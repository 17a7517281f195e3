#include "config/config_parse.h"

#include "base/bounds.h"
#include "base/text.h"
#include "config/config_scan.h"
#include "formats/touchstone_file.h"

#include <libconfig.h>
#include <locale.h>
#include <string.h>

static twl_status refuse(const token *at, twl_error *error, const char *format, const char *word) {
    error_set(error, format, word);
    error_prefix(error, "%s: ", place_of(at->from).text);
    return TWL_INVALID;
}

static char closer_of(char opener) {
    return (char)(opener == '(' ? ')' : opener + 2);
}

static twl_status check_brackets(const token *tokens, size_t count, twl_error *error) {
    const token *open[MOST_NESTING];
    int keys[MOST_NESTING + 1] = {0}, depth = 0;
    for (const token *at = tokens; at < tokens + count; at++) {
        if (strchr("([{", at->kind)) {
            if (depth == MOST_NESTING)
                return FAIL(error, TWL_INVALID,
                            "%s: brackets are nested too deeply; the limit is %d",
                            place_of(at->from).text, MOST_NESTING);
            open[depth++] = at;
            keys[depth] = 0;
        } else if (strchr(")]}", at->kind)) {
            if (!depth--)
                return refuse(at, error, "this %s closes nothing; remove it", at->text);
            if (closer_of(open[depth]->kind) != at->kind)
                return FAIL(error, TWL_INVALID,
                            "%s: this %c meets the %c of line %d; close that with %c first",
                            place_of(at->from).text, at->kind, open[depth]->kind,
                            open[depth]->from.line, closer_of(open[depth]->kind));
        } else if (at->kind == 'k' && ++keys[depth] > MOST_KEYS) {
            return FAIL(error, TWL_INVALID, "%s: too many keys in one group; the limit is %d",
                        place_of(at->from).text, MOST_KEYS);
        }
    }
    return depth ? refuse(open[depth - 1], error,
                          "this %s is never closed; add its closing bracket", open[depth - 1]->text)
                 : TWL_OK;
}

/* One token to a line, so that libconfig's line number names the token. Every value is a 0 and
 * every array a list; a comma before a closing bracket is dropped. */
static void write_skeleton(buffer *out, const token *tokens, size_t count) {
    for (size_t i = 0; i < count; i++) {
        const char kind = tokens[i].kind;
        const bool trailing = kind == ',' && i && i + 1 < count &&
                              strchr(")]", tokens[i + 1].kind) && !strchr("([", tokens[i - 1].kind);
        if (strchr("nsb", kind))
            buffer_putc(out, '0');
        else if (kind == '[' || kind == ']')
            buffer_putc(out, kind == '[' ? '(' : ')');
        else if (!trailing)
            buffer_puts(out, tokens[i].text);
        buffer_putc(out, '\n');
    }
}

static twl_status explain_syntax(const config_t *config, const token *tokens, size_t count,
                                 twl_error *error) {
    const size_t line = (size_t)config_error_line(config);
    const token *at = tokens + (line >= 1 && line <= count ? line : count) - 1;
    if (config_error_text(config) && strstr(config_error_text(config), "duplicate")) {
        while (at > tokens && at->kind != 'k')
            at--;
        return refuse(at, error, "\"%s\" is set twice in one group; keep one", at->text);
    }
    if (line > count)
        return refuse(at, error, "the file ends after \"%s\"; add a value", at->text);
    return refuse(
        at, error,
        "unexpected \"%s\"; write key = value; in { }, and commas between the items in ( )",
        at->text);
}

/* libconfig's tree, walked in order, meets the values in the order of their tokens. */
static bool copy_children(arena *memory, setting *parent, const config_setting_t *from,
                          const token **next) {
    for (int i = 0; i < config_setting_length(from); i++) {
        const token *key = NULL;
        for (; !strchr("nsb([{", (*next)->kind); ++*next)
            if ((*next)->kind == 'k')
                key = *next;
        const token *value = (*next)++;
        setting_kind kind = value->kind == '{' ? SETTING_GROUP : SETTING_LIST;
        if (strchr("nsb", value->kind))
            kind = value->kind == 'n'   ? SETTING_NUMBER
                   : value->kind == 's' ? SETTING_TEXT
                                        : SETTING_BOOLEAN;
        setting *child =
            setting_add(memory, parent, key ? key->text : NULL, kind, (key ? key : value)->from);
        if (!child ||
            !copy_children(memory, child, config_setting_get_elem(from, (unsigned)i), next))
            return false;
        child->text = value->text;
        child->number = value->number;
    }
    return true;
}

/* libconfig leaves the thread in the global locale, whichever it had. */
static bool read_skeleton(config_t *config, const buffer *skeleton) {
    const locale_t callers = uselocale((locale_t)0);
    const bool read = config_read_string(config, buffer_text(skeleton));
    uselocale(callers);
    return read;
}

static twl_status build_tree(arena *memory, const token *tokens, size_t count, setting *tree,
                             twl_error *error) {
    TRY(check_brackets(tokens, count, error));
    buffer skeleton = {0};
    write_skeleton(&skeleton, tokens, count);
    config_t config;
    config_init(&config);
    twl_status status = TWL_OK;
    if (!skeleton.failed && !read_skeleton(&config, &skeleton))
        status = explain_syntax(&config, tokens, count, error);
    else if (skeleton.failed || !copy_children(memory, tree, config_root_setting(&config), &tokens))
        status = FAIL_MEMORY(error);
    config_destroy(&config);
    buffer_free(&skeleton);
    return status;
}

twl_status config_parse(arena *memory, const char *text, origin start, setting **tree,
                        twl_error *error) {
    *tree = setting_add(memory, NULL, NULL, SETTING_GROUP, start);
    if (!*tree)
        return FAIL_MEMORY(error);
    buffer tokens = {0};
    twl_status status = config_scan(memory, text, start, &tokens, error);
    if (status == TWL_OK && tokens.length)
        status = build_tree(memory, (const token *)tokens.data, tokens.length / sizeof(token),
                            *tree, error);
    buffer_free(&tokens);
    return status;
}

twl_status config_parse_file(arena *memory, const char *path, setting **tree, twl_error *error) {
    const char *kept = arena_text(memory, path, strlen(path));
    if (!kept)
        return FAIL_MEMORY(error);
    buffer text = {0};
    twl_status status = text_read_file(path, MOST_CONFIG_BYTES, &text, error);
    if (status == TWL_OK) {
        status = config_parse(memory, buffer_text(&text), (origin){kept, 1}, tree, error);
        if (status == TWL_INVALID &&
            (touchstone_ports_of_name(path) || text_ends_with(path, ".ts")))
            error_set(
                error,
                "%s:1: this is a Touchstone file; give it to `twistline report`, put it in a "
                "loop as { touchstone = ...; }, or make a cable of it with `twistline extract`",
                path);
    }
    buffer_free(&text);
    return status;
}

/* Numbers in a list share its key, since a matrix may have millions. What was included keeps its
 * file and line. */
static void name_by_keys(arena *memory, setting *parent, const char *prefix) {
    size_t index = 0;
    for (setting *item = parent->first; item && !memory->failed; item = item->next, index++) {
        if (item->from.line)
            continue;
        const char *key =
            item->name ? arena_format(memory, "%s%s%s", prefix, *prefix ? "." : "", item->name)
            : item->kind == SETTING_NUMBER ? prefix
                                           : arena_format(memory, "%s.%zu", prefix, index);
        if (key)
            name_by_keys(memory, item, item->from.file = key);
    }
}

twl_status config_parse_given(arena *memory, const char *path, const char *text, const char *noun,
                              setting **tree, twl_error *error) {
    const origin start = {arena_format(memory, "%s", path ? path : noun), path != NULL};
    if (!start.file)
        return FAIL_MEMORY(error);
    buffer decoded = {0};
    buffer_puts(&decoded, text);
    twl_status status = text_decode(&decoded, start.file, error);
    if (status == TWL_OK)
        status = config_parse(memory, buffer_text(&decoded), start, tree, error);
    buffer_free(&decoded);
    if (status == TWL_OK && !path)
        name_by_keys(memory, *tree, "");
    return status == TWL_OK && memory->failed ? FAIL_MEMORY(error) : status;
}

twl_status check_given(const char *path, const char *text, const char *noun, twl_error *error) {
    if (!path && !text)
        return FAIL(error, TWL_INVALID, "the %s has neither a name nor a text", noun);
    if (text && strlen(text) > MOST_CONFIG_BYTES)
        return FAIL(error, TWL_INVALID, "%s: the text is larger than the limit of %d MiB",
                    path ? path : noun, MOST_CONFIG_BYTES >> 20);
    return TWL_OK;
}

static void print_string(buffer *out, const char *text) {
    buffer_putc(out, '"');
    for (; *text; text++) {
        if (*text == '"' || *text == '\\')
            buffer_putc(out, '\\');
        if ((unsigned char)*text < ' ')
            buffer_printf(out, "\\x%02x", *text);
        else
            buffer_putc(out, *text);
    }
    buffer_putc(out, '"');
}

/* A negative indent keeps it on one line. */
static void print_value(buffer *out, const setting *value, int indent) {
    if (value->kind == SETTING_TEXT) {
        print_string(out, value->text);
        return;
    }
    if (value->kind != SETTING_GROUP && value->kind != SETTING_LIST) {
        buffer_puts(out, value->text);
        return;
    }
    const bool group = value->kind == SETTING_GROUP;
    bool flat = !group || value->count <= 5;
    FOR_EACH_ITEM (item, value) {
        flat &= !item->count && strlen(item->text) < 24;
    }
    flat |= indent < 0;
    buffer_putc(out, group ? '{' : '(');
    FOR_EACH_ITEM (item, value) {
        if (flat)
            buffer_puts(out, group || item != value->first ? " " : "");
        else
            buffer_printf(out, "\n%*s", indent + 2, "");
        if (group)
            buffer_printf(out, "%s = ", item->name);
        print_value(out, item, indent < 0 ? indent : indent + 2);
        buffer_puts(out, group ? ";" : item->next ? "," : "");
    }
    if (flat)
        buffer_puts(out, group ? " }" : ")");
    else
        buffer_printf(out, "\n%*s%c", indent, "", group ? '}' : ')');
}

void config_print_line(buffer *out, const setting *value) {
    print_value(out, value, -1);
}

void config_print(buffer *out, const setting *group) {
    FOR_EACH_ITEM (item, group) {
        buffer_printf(out, "%s = ", item->name);
        print_value(out, item, 0);
        buffer_puts(out, ";\n");
    }
}
