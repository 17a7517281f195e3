#include "base/error.h"

#include <stdlib.h>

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
