/* The files that a config names. Each is read once, while the scenario loads, so every case sees
 * the same content and later look-ups change nothing. */
#pragma once

#include "base/settings/reader.h"
#include "config/library.h"
#include "network/network.h"

typedef struct {
    arena memory;
    const char *config; /* the path that values from flags are relative to; may be NULL */
    struct source *first;
} source_cache;

/* Each reads the file that the text setting `name` names, and gives NULL on failure. */
const setting *source_tree(source_cache *cache, reader *in, const shelf *from, const setting *name);
const twl_network *source_network(source_cache *cache, reader *in, const setting *name);

/* Keeps a copy, which `name` then stands for in place of a file. */
twl_status sources_give_network(source_cache *cache, const char *name, const twl_network *network,
                                twl_error *error);
const twl_network *sources_given_network(const source_cache *cache, const char *name); /* or NULL */

/* Replaces a cable's name or path by its settings. */
void source_inline_cable(source_cache *cache, reader *in, arena *memory, setting *value);

/* The same, and takes in the files that the cable names, so that it is whole. */
void source_resolve_cable(source_cache *cache, reader *in, arena *memory, setting *value);

/* Mixes the data of every Touchstone file that was read into a hash. */
random_key sources_hash_networks(const source_cache *cache, random_key hash);

/* Whether the file at `path` is one of the Touchstone files that were read. */
bool sources_have_network(const source_cache *cache, const char *path);

/* A copy whose Touchstone files are extrapolated to 0 Hz. It shares the rest with `cache`. Free it
 * even after a failure. */
twl_status sources_from_zero(const source_cache *cache, source_cache *copy, twl_error *error);

void sources_free(source_cache *cache);
