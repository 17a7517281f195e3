#include "config/config_scan.h"

#include "base/bounds.h"
#include "base/file.h"
#include "base/maths.h"
#include "base/number.h"
#include "base/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    arena *memory;
    buffer *tokens;
    twl_error *error;
    const char *at;
    origin here;
    int depth, includes; /* of includes: open now, and in all */
    size_t bytes;
} scanner;

#define REFUSE(in, ...)                                                                            \
    (error_set((in)->error, __VA_ARGS__),                                                          \
     error_prefix((in)->error, "%s: ", place_of((in)->here).text), TWL_INVALID)

static token *last_token(const scanner *in) {
    return in->tokens->length ? (token *)(in->tokens->data + in->tokens->length) - 1 : NULL;
}

static twl_status emit(scanner *in, char kind, const char *text, size_t length, double number) {
    const token added = {kind,
                         length == 1 && strchr(",;=", kind) ? (kind == ','   ? ","
                                                               : kind == ';' ? ";"
                                                                             : "=")
                                                            : arena_text(in->memory, text, length),
                         number, in->here};
    buffer_add(in->tokens, &added, sizeof added);
    return !added.text || in->tokens->failed ? FAIL_MEMORY(in->error) : TWL_OK;
}

static void next_line(scanner *in) {
    in->here.line += in->here.line > 0;
}

static twl_status skip_space(scanner *in) {
    for (;;) {
        in->at = text_skip_blanks(in->at);
        if (*in->at == '\n') {
            next_line(in);
            in->at++;
        } else if (*in->at == '#' || text_after(in->at, "//")) {
            in->at += strcspn(in->at, "\n");
        } else if (text_after(in->at, "/*")) {
            const char *end = strstr(in->at + 2, "*/");
            if (!end)
                return REFUSE(in, "this comment is never closed; end it with */");
            for (; in->at < end + 2; in->at++)
                if (*in->at == '\n')
                    next_line(in);
        } else {
            return TWL_OK;
        }
    }
}

/* The length of a quote mark at `text`: straight, or as word processors curl it. */
static size_t quote_at(const char *text, bool single) {
    if (*text == (single ? '\'' : '"'))
        return 1;
    if (!text_after(text, "\xE2\x80"))
        return 0;
    const int last = (unsigned char)text[2] - (single ? 0x98 : 0x9C);
    return last >= 0 && last <= 2 ? 3 : 0;
}

static bool starts_string(const char *text) {
    return quote_at(text, false) || quote_at(text, true);
}

static const char *add_escape(buffer *value, const char *at) {
    static const char letters[] = "\\\"nrtf", meanings[] = "\\\"\n\r\t\f";
    const char *letter = at[1] ? strchr(letters, at[1]) : NULL;
    if (letter) {
        buffer_putc(value, meanings[letter - letters]);
        return at + 2;
    }
    if (at[1] == 'x' && strspn(at + 2, "0123456789abcdefABCDEF") >= 2 &&
        strncmp(at + 2, "00", 2) != 0) {
        const char digits[] = {at[2], at[3], '\0'};
        buffer_putc(value, (char)strtol(digits, NULL, 16));
        return at + 4;
    }
    buffer_putc(value, '\\');
    return at + 1;
}

/* Between straight quotes, curly ones are text. */
static twl_status scan_quoted(scanner *in, buffer *value) {
    const bool single = quote_at(in->at, true);
    const size_t opening = quote_at(in->at, single);
    const char *at = in->at + opening;
    const bool straight = opening == 1 && at[strcspn(at, single ? "'\n" : "\"\n")] == *in->at;
    for (size_t closing; !(closing = quote_at(at, single)) || (straight && closing > 1);) {
        if (!*at || *at == '\n')
            return REFUSE(in, "a quote is not closed on its line; add the closing quote, or write "
                              "\\\\ for a backslash before it");
        if (*at == '\\')
            at = add_escape(value, at);
        else
            buffer_putc(value, *at++);
    }
    in->at = at + quote_at(at, single);
    return value->failed ? FAIL_MEMORY(in->error) : TWL_OK;
}

/* Strings in a row are one string, but in a list they more likely lack a comma. */
static twl_status scan_string(scanner *in) {
    buffer value = {0};
    const origin start = in->here;
    const bool listed = last_token(in) && strchr("([,", last_token(in)->kind);
    twl_status status = TWL_OK;
    while (status == TWL_OK && starts_string(in->at)) {
        status = scan_quoted(in, &value);
        if (status == TWL_OK)
            status = skip_space(in);
        if (status == TWL_OK && listed && starts_string(in->at))
            status = REFUSE(in, "another item follows \"%s\" with no comma; put one between them",
                            buffer_text(&value));
    }
    if (status == TWL_OK)
        status = emit(in, 's', buffer_text(&value), value.length, 0);
    if (status == TWL_OK)
        last_token(in)->from = start;
    buffer_free(&value);
    return status;
}

static size_t word_length(const char *text) {
    size_t length = 0;
    while (text_letter(text[length]) || text_digit(text[length]) ||
           (text[length] && strchr("_-*", text[length])))
        length++;
    return length;
}

/* How much of a value that lacks its quotes belongs inside them. */
static int bare_length(const char *start) {
    size_t length = strcspn(start, ";,)]}#\n");
    while (length && strchr(" \t\r", start[length - 1]))
        length--;
    return (int)length;
}

/* True if what follows a number on its line is not the next key, comment or punctuation. */
static bool unit_follows(const char *end) {
    const char *next = text_skip_blanks(end);
    if (!text_letter(*next))
        return *next == '%' || ((unsigned char)*next >= 0x80 && !starts_string(next));
    const char after = *text_skip_blanks(next + word_length(next));
    return next == end || (after != '=' && after != ':');
}

static twl_status scan_number(scanner *in) {
    const char *start = in->at, *end;
    double value;
    if (text_after(start, "0x") && strspn(start + 2, "0123456789abcdefABCDEF")) {
        char *stop;
        value = (double)strtoull(start, &stop, 16);
        end = stop;
    } else if (!(end = number_parse(start, '.', 0, &value))) {
        return REFUSE(in, "\"%c\" is not a number; write digits, such as 0.5", *start);
    }
    const int length = (int)(end - start);
    end += min_size(2, strspn(end, "L"));
    if (!isfinite(value))
        return REFUSE(in, "%.*s is too large for a number; check its exponent", length, start);
    if (unit_follows(end))
        return REFUSE(in, "a quantity with a unit needs quotes; write \"%.*s\"", bare_length(start),
                      start);
    const token *before = last_token(in);
    const bool alone = before && before->kind == '=';
    if (*end == ',' && text_digit(end[1]) && (alone || (end[1] == '0' && text_digit(end[2]))))
        return REFUSE(in,
                      "the comma in %.*s splits it into two numbers; write decimals with a point, "
                      "and no thousands separator",
                      (int)strspn(start, "+-0123456789.,"), start);
    if (*end == '.')
        return REFUSE(in, "%.*s is not a number; it has a point too many",
                      (int)strspn(start, "+-0123456789.eE"), start);
    in->at = end;
    return emit(in, 'n', start, (size_t)length, value);
}

static twl_status scan_word(scanner *in) {
    const char *start = in->at;
    const size_t length = word_length(start);
    TRY(emit(in, 'k', start, length, 0));
    in->at += length;
    token *word = last_token(in);
    const int truth = text_word_index("false true", word->text, true);
    if (truth >= 0) {
        word->kind = 'b';
        word->number = truth;
        return TWL_OK;
    }
    TRY(skip_space(in));
    if (*in->at == '=' || *in->at == ':')
        return TWL_OK;
    in->here = word->from;
    if ((char *)word > in->tokens->data && strchr("=([,", word[-1].kind))
        return REFUSE(in, "text needs quotes; write \"%.*s\"", bare_length(start), start);
    return REFUSE(in, "\"%s\" has no value; write %s = ...; or start a comment with #", word->text,
                  word->text);
}

static twl_status scan_text(scanner *in);

static twl_status scan_file(scanner *in, const char *name, buffer *text) {
    const char *path = path_beside(in->memory, in->here.line ? in->here.file : NULL, name);
    if (!path)
        return FAIL_MEMORY(in->error);
    if (in->depth >= MOST_INCLUDE_DEPTH || ++in->includes > MOST_INCLUDES)
        return REFUSE(in,
                      "too many includes; the limits are %d deep and %d in all, so check that no "
                      "file includes itself",
                      MOST_INCLUDE_DEPTH, MOST_INCLUDES);
    const twl_status status = text_read_file(path, MOST_CONFIG_BYTES, text, in->error);
    if (status != TWL_OK) {
        error_prefix(in->error, "%s: @include: ", place_of(in->here).text);
        return status;
    }
    if ((in->bytes += text->length) > MOST_CONFIG_BYTES)
        return REFUSE(in, "with its includes the config is larger than the limit of %d MiB",
                      MOST_CONFIG_BYTES >> 20);
    scanner inner = *in;
    inner.at = buffer_text(text);
    inner.here = (origin){path, 1};
    inner.depth++;
    TRY(scan_text(&inner));
    in->includes = inner.includes;
    in->bytes = inner.bytes;
    return TWL_OK;
}

static twl_status scan_include(scanner *in) {
    const char *rest = text_after(in->at, "@include");
    if (!rest || !starts_string(text_skip_blanks(rest)))
        return REFUSE(in, "unknown directive; write @include \"file\"");
    in->at = text_skip_blanks(rest);
    buffer name = {0}, text = {0};
    twl_status status = scan_quoted(in, &name);
    if (status == TWL_OK)
        status = scan_file(in, buffer_text(&name), &text);
    if (*in->at == ';')
        in->at++;
    buffer_free(&name);
    buffer_free(&text);
    return status;
}

static twl_status scan_token(scanner *in) {
    const char c = *in->at;
    if (starts_string(in->at))
        return scan_string(in);
    if (text_digit(c) || c == '+' || c == '-' || c == '.')
        return scan_number(in);
    if (text_letter(c))
        return scan_word(in);
    if (c == '@')
        return scan_include(in);
    if (strchr("=:;,()[]{}", c))
        return emit(in, (char)(c == ':' ? '=' : c), in->at++, 1, 0);
    int length = 1;
    while (((unsigned char)in->at[length] & 0xC0) == 0x80)
        length++;
    return REFUSE(in,
                  "unexpected character \"%.*s\"; put text in quotes, and start a comment with #",
                  length, in->at);
}

static twl_status scan_text(scanner *in) {
    for (;;) {
        TRY(skip_space(in));
        if (!*in->at)
            return TWL_OK;
        TRY(scan_token(in));
    }
}

twl_status config_scan(arena *memory, const char *text, origin start, buffer *tokens,
                       twl_error *error) {
    scanner in = {memory, tokens, error, text, start, 0, 0, strlen(text)};
    return scan_text(&in);
}
