/* Growing text or bytes. Zero is the empty buffer; a failed allocation is checked once, at the end.
 */
#pragma once

#include "base/error.h"

typedef struct {
    char *data; /* always ends in a NUL once anything was added */
    size_t length, capacity;
    bool failed;
} buffer;

/* Room for `more` bytes at the end, or NULL. buffer_grew says how many of them were used. */
char *buffer_reserve(buffer *text, size_t more);
void buffer_grew(buffer *text, size_t used);

void buffer_add(buffer *text, const void *bytes, size_t length);
void buffer_puts(buffer *text, const char *string);
void buffer_putc(buffer *text, char character);
void buffer_printf(buffer *text, const char *format, ...) PRINTF_LIKE(2);
void buffer_clear(buffer *text);
const char *buffer_text(const buffer *text); /* never NULL */

/* Hands the text over to the caller, who frees it. */
twl_status buffer_finish(buffer *text, char **result, twl_error *error);
void buffer_free(buffer *text);
