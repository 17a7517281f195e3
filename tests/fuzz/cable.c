/* A cable's file, and the values that a table or a datasheet then gives. */
#include "fuzz.h"
#include "numbers.h"

#include "config/config_parse.h"
#include "config/sources.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    buffer text = {0};
    source_cache sources = {0};
    arena memory = {0};
    note_list notes = {0};
    twl_error error = {""};
    setting *tree;
    if (decode_config(data, size, &text) &&
        config_parse(&memory, text.data, (origin){"input", 1}, &tree, NULL) == TWL_OK) {
        reader in = {TWL_OK, &error, &notes};
        source_resolve_cable(&sources, &in, &memory, tree);
        cable *made = reader_ok(&in) ? cable_read(&in, tree) : NULL;
        require(made || strchr(error.message, ':'));
        check_finite(made);
        cable_free(made);
    }
    notes_free(&notes);
    arena_free(&memory);
    sources_free(&sources);
    buffer_free(&text);
    return 0;
}
