/* The W-element reader, and the cable that it gives. */
#include "fuzz.h"
#include "numbers.h"

#include "cable/cable.h"
#include "formats/w_element.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    buffer text = {0};
    arena memory = {0};
    setting *tree;
    if (decode(data, size, &text) &&
        w_element_parse(&memory, text.data, "input", &tree, NULL, NULL) == TWL_OK) {
        setting_add(&memory, tree, "model", SETTING_TEXT, tree->from)->text =
            setting_get(tree, "points") ? "table" : "matrix";
        cable *made = cable_read(&(reader){TWL_OK, NULL, NULL}, tree);
        check_finite(made);
        cable_free(made);
    }
    arena_free(&memory);
    buffer_free(&text);
    return 0;
}
