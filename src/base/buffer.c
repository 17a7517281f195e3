#include "base/buffer.h"

#include <stdlib.h>
#include <string.h>

char *buffer_reserve(buffer *text, size_t more) {
    if (text->failed)
        return NULL;
    if (text->capacity - text->length <= more) {
        const size_t capacity = text->length + text->length / 2 + more + 64;
        char *data = realloc(text->data, capacity);
        if (!data) {
            text->failed = true;
            return NULL;
        }
        text->data = data;
        text->capacity = capacity;
    }
    return text->data + text->length;
}

void buffer_grew(buffer *text, size_t used) {
    text->length += used;
    text->data[text->length] = '\0';
}

void buffer_add(buffer *text, const void *bytes, size_t length) {
    char *end = buffer_reserve(text, length);
    if (!end)
        return;
    if (length)
        memcpy(end, bytes, length);
    buffer_grew(text, length);
}

void buffer_puts(buffer *text, const char *string) {
    buffer_add(text, string, strlen(string));
}

void buffer_putc(buffer *text, char character) {
    buffer_add(text, &character, 1);
}

void buffer_printf(buffer *text, const char *format, ...) {
    for (size_t room = 256;;) {
        char *end = buffer_reserve(text, room);
        if (!end)
            return;
        va_list arguments;
        va_start(arguments, format);
        const size_t length = (size_t)format_va(end, room + 1, format, arguments);
        va_end(arguments);
        if (length <= room) {
            buffer_grew(text, length);
            return;
        }
        room = length;
    }
}

void buffer_clear(buffer *text) {
    text->length = 0;
    if (text->data)
        text->data[0] = '\0';
}

const char *buffer_text(const buffer *text) {
    return text->length ? text->data : "";
}

twl_status buffer_finish(buffer *text, char **result, twl_error *error) {
    buffer_add(text, "", 0);
    *result = NULL;
    if (text->failed) {
        buffer_free(text);
        return FAIL_MEMORY(error);
    }
    *result = text->data;
    *text = (buffer){0};
    return TWL_OK;
}

void buffer_free(buffer *text) {
    free(text->data);
    *text = (buffer){0};
}

void twl_text_free(char *text) {
    free(text);
}
