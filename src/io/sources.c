#include "io/sources.h"

#include <string.h>

typedef struct source {
    const shelf *shelf;
    const char *name, *beside;
    setting *tree;
    struct source *next;
} source;

static const char *keep(source_cache *cache, const char *text) {
    return arena_text(&cache->memory, text, strlen(text));
}

/* The entry for a name: one already read, or a new one with its file found. NULL on failure. */
static source *look_up(source_cache *cache, reader *in, const shelf *from, const setting *name,
                       library_file *file) {
    const origin written = {name->from.line ? name->from.file : cache->config, name->from.line};
    const char *beside = written.line ? written.file : "";
    for (source *known = cache->first; known; known = known->next)
        if (known->shelf == from && strcmp(known->name, name->text) == 0 &&
            strcmp(known->beside, beside) == 0)
            return known;
    source *added = ARENA_NEW(&cache->memory, source, 1);
    const source parts = {.shelf = from,
                          .name = keep(cache, name->text),
                          .beside = keep(cache, beside),
                          .next = cache->first};
    if (reader_has_memory(in, &cache->memory))
        reader_adopt(in, name->from.file ? name : NULL,
                     library_find(&cache->memory, from, parts.name, written, file, in->error));
    if (!reader_ok(in) || !added)
        return NULL;
    *added = parts;
    return cache->first = added;
}

const setting *source_tree(source_cache *cache, reader *in, const shelf *from,
                           const setting *name) {
    library_file file = {NULL, NULL};
    source *entry = reader_ok(in) ? look_up(cache, in, from, name, &file) : NULL;
    if (entry && file.path)
        reader_adopt(in, NULL, library_parse(&cache->memory, file, &entry->tree, in->error));
    return entry && reader_ok(in) ? entry->tree : NULL;
}

void source_inline_cable(source_cache *cache, reader *in, arena *memory, setting *value) {
    if (value->kind != SETTING_TEXT)
        return;
    const char *name = value->text;
    const setting *tree = source_tree(cache, in, &cable_shelf, value);
    if (tree && setting_assign(memory, value, tree))
        value->source = name;
    reader_has_memory(in, memory);
}

void sources_free(source_cache *cache) {
    arena_free(&cache->memory);
}
