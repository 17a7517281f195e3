/* Cables, limit lines and DSL profiles by name: the user's own folders first, then those built
 * into the library. */
#pragma once

#include "base/buffer.h"
#include "base/settings/setting.h"

typedef struct {
    const char *noun;     /* "cable" */
    const char *variable; /* lists folders, with colons between */
    const char *folder;   /* of the shipped files */
} shelf;

extern const shelf cable_shelf, limit_shelf, profile_shelf;

typedef struct {
    const char *path;
    const char *text; /* NULL unless the file is built in */
} library_file;

/* Made at build time from cables/; ends with a NULL path. */
extern const library_file shipped_files[];

/* Finds a name or a path that was written at `from`; `from.file` may be NULL. The message of a
 * failure names no place. With a NULL shelf only paths are tried. */
twl_status library_find(arena *memory, const shelf *in, const char *name, origin from,
                        library_file *found, twl_error *error);

twl_status library_parse(arena *memory, library_file file, setting **tree, twl_error *error);

/* Adds every name on the shelf, each followed by a newline. */
void library_names(const shelf *in, buffer *names);
