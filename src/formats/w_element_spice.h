/* The .MODEL cards of a SPICE file, as keys and values. */
#pragma once

#include "formats/w_element_values.h"

typedef struct {
    char text[80];
} spice_word;

typedef struct {
    const char *text, *name; /* of the file */
    twl_error *error;
    int line, card_line; /* of the word in hand, and of the card; 0 if there is no such card */
} spice_file;

#define SPICE_FAIL(in, at, ...)                                                                    \
    (error_set((in)->error, __VA_ARGS__), error_prefix((in)->error, "%s:%d: ", (in)->name, at),    \
     (twl_status)TWL_INVALID)

/* A key is a word before an equals sign. */
typedef twl_status spice_reader(void *context, const char *word, bool is_key);

/* Hands `read` each word of the one card of this kind, and skips every other statement. A NULL
 * `model` takes a card of any name. */
twl_status spice_read_card(spice_file *in, const char *kind, const char *model, spice_reader *read,
                           void *context);

bool w_has_model_card(const char *text);
