/* The `loop` and `terminations` of a config. */
#pragma once

#include "config/sources.h"
#include "loop/loop.h"

/* The distinct cables of a loop. */
typedef struct cable_entry {
    cable *cable;
    random_key hash;
    bool borrowed; /* another owns it */
    struct cable_entry *next;
} cable_entry;

/* `path` already has its frequencies. Named cables are inlined in `config` as they are read. The
 * caller frees the cables, even after a failure. */
void read_loop(reader *in, source_cache *cache, arena *memory, setting *config, loop *path,
               cable_entry **cables);
