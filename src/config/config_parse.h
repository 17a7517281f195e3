/* Config text to a settings tree and back. */
#pragma once

#include "base/buffer.h"
#include "base/settings/setting.h"

/* Takes decoded text. The tree lives in the arena; `start.file` must outlive it. */
twl_status config_parse(arena *memory, const char *text, origin start, setting **tree,
                        twl_error *error);
twl_status config_parse_file(arena *memory, const char *path, setting **tree, twl_error *error);

/* Takes text as a caller gave it, in place of the file `path`. With a NULL path, the tree is called
 * `noun`, and each value's origin is its dotted key. */
twl_status config_parse_given(arena *memory, const char *path, const char *text, const char *noun,
                              setting **tree, twl_error *error);

/* One of the two must be there, and a text has the limit of a file. */
twl_status check_given(const char *path, const char *text, const char *noun, twl_error *error);

/* Writes a group's settings as config text. */
void config_print(buffer *out, const setting *group);

/* Writes any value on one line. */
void config_print_line(buffer *out, const setting *value);
