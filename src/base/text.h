/* The one decoder behind every reader, and ASCII text helpers that ignore the locale. */
#pragma once

#include "base/buffer.h"

/* Turns UTF-8, UTF-16, UTF-32 or Windows-1252 bytes into UTF-8 in place: no byte-order mark, \n for
 * every line end, plain blanks and plain minus signs. `name` is for messages. */
twl_status text_decode(buffer *text, const char *name, twl_error *error);

/* Reads and decodes a file of at most `limit` bytes. The caller frees the buffer in any case. */
twl_status text_read_file(const char *path, size_t limit, buffer *text, twl_error *error);

/* Adds a string such as a path as valid UTF-8 on one line. */
void text_add_line(buffer *out, const char *text);

static inline bool text_blank(char c) {
    return c == ' ' || c == '\t';
}

static inline bool text_digit(char c) {
    return c >= '0' && c <= '9';
}

static inline bool text_letter(char c) {
    return (c | 32) >= 'a' && (c | 32) <= 'z';
}

static inline const char *text_skip_blanks(const char *text) {
    while (text_blank(*text))
        text++;
    return text;
}

/* These three ignore case. text_after gives what follows the prefix, or NULL. */
const char *text_after(const char *text, const char *prefix);
bool text_same(const char *a, const char *b);
bool text_ends_with(const char *text, const char *suffix);

/* The position of `word` among blank-separated `words`, or -1. */
int text_word_index(const char *words, const char *word, bool any_case);

/* Adds "did you mean …?" if one of the blank-separated words is near, and else lists them. */
void text_suggest(buffer *out, const char *word, const char *words);
