/* Paths, and files that appear whole or not at all. */
#pragma once

#include "base/arena.h"
#include "base/buffer.h"

#define PARTIAL_SUFFIX ".twistline-partial"

/* A file being written under a temporary name. Add to `text`; a failure shows at output_close. */
typedef struct {
    buffer text;
    buffer path, partial;
    int descriptor;
    int failure; /* errno */
} output;

/* `path` is a format. Every open needs one close or finish, even after a failure. */
void output_open(output *file, const char *path, ...) PRINTF_LIKE(2);

/* Moves the text so far to the disk once there is enough of it. */
void output_drain(output *file);
void output_write(output *file, const void *bytes, size_t length);

/* Gives the file its final name, or removes it and says what went wrong. */
twl_status output_close(output *file, twl_error *error);
/* Closes the file if `status` is TWL_OK, and else removes it and passes the status on. */
twl_status output_finish(output *file, twl_status status, twl_error *error);

twl_status make_folders(const char *path, twl_error *error);
bool path_exists(const char *path);
bool same_file(const char *path, const char *other);
const char *path_name(const char *path); /* what follows the last slash */

/* `path` as seen from the folder of the file `beside`, which may be NULL. */
const char *path_beside(arena *memory, const char *beside, const char *path);
