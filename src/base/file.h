/* Paths, and files that appear whole or not at all. */
#pragma once

#include "base/arena.h"
#include "base/buffer.h"

#define PARTIAL_SUFFIX ".twistline-partial"

/* A file being written under a temporary name. Add to `text`; a failure shows at output_close.
 * Links are written through, and a file that is replaced keeps its permissions. A stream, such as a
 * pipe or /dev/stdout, is written directly and has no `partial`. */
typedef struct {
    buffer text;
    buffer path, target, partial; /* as given, at the end of its links, and meanwhile */
    buffer model;                 /* the file whose permissions it gets, if any */
    bool replaces;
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

/* The next output to `path`, which does not exist, gets the permissions of `model`. Sets errno. */
bool output_inherit(const char *model, const char *path);
/* Makes an empty file with the permissions of `model`. Sets errno. */
bool make_empty_like(const char *model, const char *path);

/* Waits until a file or folder is on the disk. One that cannot be opened is passed over. */
twl_status sync_path(const char *path, twl_error *error);
twl_status sync_folder_of(const char *path, twl_error *error);

twl_status make_folders(const char *path, twl_error *error);
bool path_exists(const char *path);
bool path_is_stream(const char *path);
bool same_file(const char *path, const char *other);
const char *path_name(const char *path); /* what follows the last slash */

/* `path` as seen from the folder of the file `beside`, which may be NULL. */
const char *path_beside(arena *memory, const char *beside, const char *path);
