/* The scan that precedes libconfig. It resolves includes and takes the values out of the text, so
 * that libconfig sees the grammar only and none of its versions can misread a number or a string.
 */
#pragma once

#include "base/buffer.h"
#include "base/settings/setting.h"

typedef struct {
    char kind; /* 'n' number, 's' string, 'b' boolean, 'k' key, or the punctuation itself */
    const char *text;
    double number;
    origin from;
} token;

/* Appends the tokens of decoded text to `tokens`. Their strings live in the arena. */
twl_status config_scan(arena *memory, const char *text, origin start, buffer *tokens,
                       twl_error *error);
