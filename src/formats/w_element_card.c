#include "formats/w_element_card.h"

#include "base/bounds.h"
#include "base/maths.h"
#include "base/text.h"
#include "formats/w_element_table.h"

/* The matrices come first, in the order of w_add_matrix. */
#define KEYS "lo co ro go rs gd n modeltype"
enum { KEY_N = W_MATRICES, KEY_TYPE, KEY_COUNT };

typedef struct {
    spice_file file;
    bool after_type, tabular;
    int key; /* the one whose values are being read, or -1 */
    int key_lines[KEY_COUNT];
    buffer values[KEY_COUNT];
} card;

static twl_status read_key(card *in, const char *key) {
    const int with_zero = text_word_index("l0 c0 r0 g0", key, true);
    in->key = with_zero >= 0 ? with_zero : text_word_index(KEYS, key, true);
    if (in->key < 0)
        return SPICE_FAIL(&in->file, in->file.line,
                          "the parameter \"%s\" is not read, and it may change the line; keep only "
                          "MODELTYPE=RLGC, N, Lo, Co, Ro, Go, Rs and Gd",
                          key);
    if (in->key_lines[in->key])
        return SPICE_FAIL(&in->file, in->file.line, "%s is given twice; keep one", key);
    in->key_lines[in->key] = in->file.line;
    return TWL_OK;
}

static twl_status read_word(card *in, const char *text) {
    w_entry next = {0, in->file.line};
    const char *end = w_number(text, '.', &next.value);
    if (in->key == KEY_TYPE && text_same(text, "rlgc"))
        return TWL_OK;
    if (in->key < 0 || in->key == KEY_TYPE || !end || *end)
        return SPICE_FAIL(
            &in->file, in->file.line,
            "\"%s\" is not a finite number after a name such as Lo=; a comment starts "
            "with *",
            text);
    buffer_add(&in->values[in->key], &next, sizeof next);
    return in->values[in->key].failed ? FAIL_MEMORY(in->file.error) : TWL_OK;
}

/* A card of another type has other parameters, so the type is found first. */
static twl_status find_type(void *context, const char *word, bool is_key) {
    card *in = context;
    if (in->after_type && !is_key) {
        in->tabular = text_same(word, "table");
        if (!in->tabular && !text_same(word, "rlgc"))
            return SPICE_FAIL(&in->file, in->file.line,
                              "this is another kind of W model (MODELTYPE=%s), which is not read; "
                              "export it as MODELTYPE=RLGC or TABLE, or as a Touchstone file",
                              word);
    }
    in->after_type = is_key && text_same(word, "modeltype");
    return TWL_OK;
}

static twl_status read_parameter(void *context, const char *word, bool is_key) {
    return is_key ? read_key(context, word) : read_word(context, word);
}

static twl_status add_matrices(card *in, arena *memory, setting *tree) {
    static const char *const names[W_MATRICES] = {"Lo", "Co", "Ro", "Go", "Rs", "Gd"};
    const w_entry *conductors = (const w_entry *)in->values[KEY_N].data;
    if (in->values[KEY_N].length != sizeof(w_entry) || !w_is_conductor_count(conductors->value))
        return SPICE_FAIL(
            &in->file, in->key_lines[KEY_N] ? in->key_lines[KEY_N] : in->file.card_line,
            "the model needs N, its number of conductors; the limits are 1 and %d", MOST_WIRES);
    const size_t n = (size_t)conductors->value;
    for (size_t m = 0; m < W_MATRICES; m++) {
        const size_t count = in->values[m].length / sizeof(w_entry);
        if (m >= 2 && !in->key_lines[m])
            continue;
        if (!count || (count != n * (n + 1) / 2 && count != n * n))
            return SPICE_FAIL(&in->file, in->key_lines[m] ? in->key_lines[m] : in->file.card_line,
                              "%s has %zu values; with N=%zu, its lower triangle needs %zu",
                              names[m], count, n, n * (n + 1) / 2);
        w_add_matrix(memory, tree, m, n, count == n * n, (const w_entry *)in->values[m].data);
    }
    return TWL_OK;
}

twl_status w_read_model_card(arena *memory, const char *text, setting *tree, note_list *notes,
                             twl_error *error) {
    card in = {.file = {.text = text, .name = tree->from.file, .error = error}, .key = -1};
    TRY(spice_read_card(&in.file, "W", NULL, find_type, &in));
    if (!in.file.card_line)
        return SPICE_FAIL(&in.file, 1,
                          "no .MODEL card is a W model; write one such as .MODEL pair W "
                          "MODELTYPE=RLGC N=2 Lo=... Co=...");
    if (in.tabular)
        return w_read_table(memory, &in.file, tree, notes);
    twl_status status = spice_read_card(&in.file, "W", NULL, read_parameter, &in);
    if (status == TWL_OK)
        status = add_matrices(&in, memory, tree);
    for (int key = 0; key < KEY_COUNT; key++)
        buffer_free(&in.values[key]);
    return status;
}
