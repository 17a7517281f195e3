#include "base/format.h"

#include "base/plain_locale.h"

#include <stdbool.h>
#include <stdio.h>
#include <string.h>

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
