/* Helpers on Jansson. Its json_pack returns NULL if any part is NULL, so a failed allocation
 * travels up to the one check in json_to_buffer. */
#pragma once

#include "base/buffer.h"
#include "base/notes.h"
#include "base/settings/setting.h"

#include <jansson.h>

json_t *json_finite(double value);   /* null unless it is finite */
json_t *json_text(const char *text); /* any bytes, as one line of valid UTF-8 */
json_t *json_of_setting(const setting *tree);
json_t *json_of_notes(const note_list *notes);

/* These take over `item`; on failure they free the container and set it to NULL. */
void json_push(json_t **array, json_t *item);
void json_put(json_t **object, const char *key, json_t *item);

/* Takes over `root`. A failure shows in the buffer. */
void json_to_buffer(buffer *out, json_t *root);

/* The same on one line, with numbers that read back exactly. */
void json_to_line(buffer *out, json_t *root);

/* For our own records: infinities as "inf" and "-inf", and NaN as null. */
json_t *json_extended(double value);
double extended_of_json(const json_t *value);

/* Jansson takes a locale's decimal point to be one byte, and aborts on a number if it is longer. So
 * its readers run in the C locale, as the writers above do. */
json_t *plain_json_load_file(const char *path, size_t flags, json_error_t *error);
json_t *plain_json_loadf(FILE *file, size_t flags, json_error_t *error);
json_t *plain_json_loadb(const char *text, size_t length, size_t flags, json_error_t *error);
