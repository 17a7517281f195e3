#include "config/sources.h"

#include "base/bounds.h"
#include "base/file.h"
#include "base/text.h"
#include "formats/w_element.h"
#include "network/extrapolate.h"

#include <string.h>

typedef enum { SOURCE_CONFIG, SOURCE_W_ELEMENT, SOURCE_TOUCHSTONE, SOURCE_GIVEN } source_kind;

typedef struct source {
    source_kind kind;
    const shelf *shelf;
    const char *name, *beside;
    setting *tree;
    twl_network *network;
    struct source *next;
} source;

static twl_status read_source(arena *memory, source *entry, library_file file, note_list *notes,
                              twl_error *error) {
    if (entry->kind == SOURCE_CONFIG)
        return library_parse(memory, file, &entry->tree, error);
    if (entry->kind == SOURCE_TOUCHSTONE)
        return twl_network_read(file.path, &entry->network, error);
    buffer text = {0};
    twl_status status = text_read_file(file.path, MOST_CONFIG_BYTES, &text, error);
    if (status == TWL_OK)
        status = w_element_parse(memory, buffer_text(&text), file.path, &entry->tree, notes, error);
    buffer_free(&text);
    return status;
}

static const source *look_up(source_cache *cache, reader *in, source_kind kind, const shelf *from,
                             const setting *name) {
    static const source none = {0};
    if (name->kind != SETTING_TEXT)
        reader_fail(in, name, "%s must be a name or a path, in quotes", setting_key(name));
    const origin written = {name->from.line ? name->from.file : cache->config, name->from.line};
    const char *beside = written.line ? written.file : "";
    for (const source *known = cache->first; known && reader_ok(in); known = known->next)
        if (known->kind == kind && known->shelf == from && strcmp(known->name, name->text) == 0 &&
            strcmp(known->beside, beside) == 0)
            return known;
    arena *memory = &cache->memory;
    source *added = reader_ok(in) ? ARENA_NEW(memory, source, 1) : NULL;
    if (added)
        *added = (source){.kind = kind,
                          .shelf = from,
                          .name = arena_format(memory, "%s", name->text),
                          .beside = arena_format(memory, "%s", beside),
                          .next = cache->first};
    if (!reader_has_memory(in, memory) || !added)
        return &none;
    library_file file;
    reader_adopt(in, name->from.file ? name : NULL,
                 library_find(memory, from, added->name, written, &file, in->error));
    if (reader_ok(in))
        reader_adopt(in, NULL, read_source(memory, added, file, in->notes, in->error));
    if (!reader_ok(in))
        return &none;
    if (added->network)
        notes_merge(in->notes, &added->network->notes);
    return cache->first = added;
}

const setting *source_tree(source_cache *cache, reader *in, const shelf *from,
                           const setting *name) {
    return look_up(cache, in, SOURCE_CONFIG, from, name)->tree;
}

const twl_network *source_network(source_cache *cache, reader *in, const setting *name) {
    const twl_network *given =
        name->kind == SETTING_TEXT ? sources_given_network(cache, name->text) : NULL;
    return given ? given : look_up(cache, in, SOURCE_TOUCHSTONE, NULL, name)->network;
}

twl_status sources_give_network(source_cache *cache, const char *name, const twl_network *network,
                                twl_error *error) {
    source *added = ARENA_NEW(&cache->memory, source, 1);
    const char *kept = arena_format(&cache->memory, "%s", name);
    if (!added || !kept)
        return FAIL_MEMORY(error);
    *added = (source){.kind = SOURCE_GIVEN, .name = kept, .next = cache->first};
    cache->first = added;
    return network_copy(network, network->name ? network->name : name, &added->network, error);
}

const twl_network *sources_given_network(const source_cache *cache, const char *name) {
    for (const source *entry = cache->first; entry; entry = entry->next)
        if (entry->kind == SOURCE_GIVEN && strcmp(entry->name, name) == 0)
            return entry->network;
    return NULL;
}

void source_inline_cable(source_cache *cache, reader *in, arena *memory, setting *value) {
    if (!value || value->kind != SETTING_TEXT)
        return;
    const char *name = value->text;
    const setting *tree = source_tree(cache, in, &cable_shelf, value);
    if (tree && setting_assign(memory, value, tree))
        value->source = name;
    reader_has_memory(in, memory);
}

void source_resolve_cable(source_cache *cache, reader *in, arena *memory, setting *value) {
    source_inline_cable(cache, in, memory, value);
    source_inline_cable(cache, in, memory, setting_get(value, "pair"));
    const setting *file = setting_get(value, "file"), *model = setting_get(value, "model");
    const bool table = model && text_same(model->text, "table");
    if (!file || !model || !(table || text_same(model->text, "matrix")))
        return;
    /* A matrix that the cable gives itself replaces the file's. */
    const setting *matrices = look_up(cache, in, SOURCE_W_ELEMENT, NULL, file)->tree;
    if (matrices && table == !setting_get(matrices, "points"))
        reader_fail(in, file, "%s is %s W-element model; write model = \"%s\";", file->text,
                    table ? "not a tabular" : "a tabular", table ? "matrix" : "table");
    FOR_EACH_ITEM (matrix, matrices) {
        setting *copy = setting_get(value, matrix->name)
                            ? NULL
                            : setting_add(memory, value, matrix->name, matrix->kind, matrix->from);
        if (copy)
            setting_assign(memory, copy, matrix);
    }
    setting_remove(value, "file");
    reader_has_memory(in, memory);
}

random_key sources_hash_networks(const source_cache *cache, random_key hash) {
    for (const source *entry = cache->first; entry; entry = entry->next)
        if (entry->network)
            hash = network_hash(entry->network, hash);
    return hash;
}

bool sources_have_network(const source_cache *cache, const char *path) {
    for (const source *entry = cache->first; entry; entry = entry->next)
        if (entry->kind == SOURCE_TOUCHSTONE && same_file(path, network_name(entry->network)))
            return true;
    return false;
}

twl_status sources_from_zero(const source_cache *cache, source_cache *copy, twl_error *error) {
    *copy = (source_cache){.config = cache->config};
    for (const source *entry = cache->first; entry; entry = entry->next) {
        source *added = ARENA_NEW(&copy->memory, source, 1);
        if (!added)
            return FAIL_MEMORY(error);
        *added = *entry;
        added->next = copy->first;
        copy->first = added;
        if (entry->network)
            TRY(network_from_zero(entry->network, &added->network, error));
    }
    return TWL_OK;
}

void sources_free(source_cache *cache) {
    for (const source *entry = cache->first; entry; entry = entry->next)
        twl_network_free(entry->network);
    arena_free(&cache->memory);
}
