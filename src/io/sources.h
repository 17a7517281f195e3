/* The files that a config names. Each is read once, while the scenario loads, so every case sees
 * the same content and later look-ups change nothing. */
#pragma once

#include "base/reader.h"
#include "io/library.h"

typedef struct {
    arena memory;
    const char *config; /* the path that values from flags are relative to; may be NULL */
    struct source *first;
} source_cache;

/* The tree of the cable or limit file that the text setting `name` names. NULL on failure. */
const setting *source_tree(source_cache *cache, reader *in, const shelf *from, const setting *name);

/* Makes `value` a whole cable group, with nothing left in other files. */
void source_inline_cable(source_cache *cache, reader *in, arena *memory, setting *value);

void sources_free(source_cache *cache);
