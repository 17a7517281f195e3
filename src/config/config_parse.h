/* Config text to a settings tree and back. */
#pragma once

#include "base/buffer.h"
#include "base/settings/setting.h"

/* Takes decoded text. The tree lives in the arena; `start.file` must outlive it. */
twl_status config_parse(arena *memory, const char *text, origin start, setting **tree,
                        twl_error *error);
twl_status config_parse_file(arena *memory, const char *path, setting **tree, twl_error *error);

/* Writes a group's settings as config text. */
void config_print(buffer *out, const setting *group);

/* Writes any value on one line. */
void config_print_line(buffer *out, const setting *value);
