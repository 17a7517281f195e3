/* The `loop` and `terminations` of a config, and what the kinds of element read them with. */
#pragma once

#include "base/buffer.h"
#include "loop/loop.h"

/* How the names of cables and files are looked up. */
typedef struct {
    void *context;
    /* Replaces a cable's name or path by its settings, whole. */
    void (*resolve_cable)(void *context, reader *in, arena *memory, setting *value);
    const twl_network *(*find_network)(void *context, reader *in, const setting *name);
} loop_sources;

struct loop_reader {
    reader *in;
    arena *memory;
    loop *path;
    const loop_sources *sources;
    const loop_element *widest_cable; /* so far; or NULL */
    bool has_wires;                   /* one of those cables has */
    bool has_file_of_pairs;           /* one that says so itself */
    buffer elements;
};

/* `path` already has its frequencies. Named cables are inlined in `config` as they are read. The
 * caller frees the loop's cables, even after a failure. */
void read_loop(reader *in, const loop_sources *sources, arena *memory, setting *config, loop *path);

/* The list `name` of a group. `key` is the list's own, such as "loop.1.tap". */
loop_element *read_elements(loop_reader *with, setting *group, const char *name, const char *key);

/* Ohms, "open" or "short". */
double read_load(reader *in, const setting *group, const char *key, double fallback);
