#include "base/error.h"

#include "base/plain_locale.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_NOTES = 100 };

const char *twl_version(void) {
    return TWL_VERSION;
}

void twl_text_free(char *text) {
    free(text);
}

int format_va(char *out, size_t size, const char *format, va_list arguments) {
    const locale_swap swap = plain_locale_enter();
    const int length = vsnprintf(out, size, format, arguments);
    plain_locale_leave(swap);
    return length;
}

int format_text(char *out, size_t size, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const int length = format_va(out, size, format, arguments);
    va_end(arguments);
    return length;
}

static bool inside_character(char byte) {
    return ((unsigned char)byte & 0xC0) == 0x80;
}

void text_shorten(char *out, size_t size, const char *text) {
    const size_t length = strlen(text), half = (size - sizeof "...") / 2;
    if (length < size) {
        memcpy(out, text, length + 1);
        return;
    }
    size_t head = half;
    while (head && inside_character(text[head]))
        head--;
    const char *tail = text + length - half;
    while (inside_character(*tail))
        tail++;
    format_text(out, size, "%.*s...%s", (int)head, text, tail);
}

/* Messages quote users' files, whose control characters must not reach a terminal. */
void format_message(twl_error *out, const char *format, va_list arguments) {
    char *text = out->message;
    va_list again;
    va_copy(again, arguments);
    const int length = format_va(text, sizeof out->message, format, arguments);
    char *whole = length >= (int)sizeof out->message ? malloc((size_t)length + 1) : NULL;
    if (whole) {
        format_va(whole, (size_t)length + 1, format, again);
        text_shorten(text, sizeof out->message, whole);
        free(whole);
    }
    va_end(again);
    for (; *text; text++)
        if ((unsigned char)*text < ' ')
            *text = '?';
}

void error_set(twl_error *error, const char *format, ...) {
    if (!error)
        return;
    va_list arguments;
    va_start(arguments, format);
    format_message(error, format, arguments);
    va_end(arguments);
}

void error_prefix(twl_error *error, const char *format, ...) {
    if (!error)
        return;
    const twl_error rest = *error;
    twl_error front;
    va_list arguments;
    va_start(arguments, format);
    format_message(&front, format, arguments);
    va_end(arguments);
    error_set(error, "%s%s", front.message, rest.message);
}

void notes_add(note_list *notes, const char *format, ...) {
    if (!notes || notes->count >= MOST_NOTES)
        return;
    twl_error note;
    va_list arguments;
    va_start(arguments, format);
    format_message(&note, format, arguments);
    va_end(arguments);
    for (size_t i = 0; i < notes->count; i++)
        if (strcmp(notes->items[i], note.message) == 0)
            return;
    if (!notes->items)
        notes->items = calloc(MOST_NOTES, sizeof(char *));
    char *copy = NULL;
    if (notes->items)
        copy =
            strdup(notes->count + 1 < MOST_NOTES ? note.message : "further warnings are left out");
    if (copy)
        notes->items[notes->count++] = copy;
    else
        notes->failed = true;
}

void notes_merge(note_list *notes, const note_list *more) {
    for (size_t i = 0; i < more->count; i++)
        notes_add(notes, "%s", more->items[i]);
    if (notes && more->failed)
        notes->failed = true;
}

const char *notes_get(const note_list *notes, size_t index) {
    return index < notes->count ? notes->items[index] : NULL;
}

void notes_explain(const note_list *notes, twl_status status, twl_error *error) {
    if (!error || status != TWL_INVALID || !notes->count)
        return;
    const twl_error cause = *error;
    error_set(error, "%s (see also %s)", cause.message, notes->items[notes->count - 1]);
}

void notes_free(note_list *notes) {
    for (size_t i = 0; i < notes->count; i++)
        free(notes->items[i]);
    free(notes->items);
    *notes = (note_list){0};
}
