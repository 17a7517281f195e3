/* Text printed into a fixed space. */
#pragma once

#include <stdarg.h>
#include <stddef.h>

#define PRINTF_LIKE(index) __attribute__((format(printf, index, (index) + 1)))

/* vsnprintf and snprintf in the C locale, whatever the host program has set. */
int format_va(char *out, size_t size, const char *format, va_list arguments);
int format_text(char *out, size_t size, const char *format, ...) PRINTF_LIKE(3);

/* Copies text. If it does not fit, it loses its middle. */
void text_shorten(char *out, size_t size, const char *text);
