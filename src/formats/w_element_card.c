#include "formats/w_element_card.h"

#include "base/bounds.h"
#include "base/maths.h"
#include "base/text.h"
#include "formats/w_element_values.h"

#include <string.h>

#define GAPS " \t,()[]{}'\"\\"
#define WORD_ENDS GAPS "\n=*$;"

/* The matrices come first, in the order of w_add_matrix. */
#define KEYS "lo co ro go rs gd n modeltype"
enum { KEY_N = W_MATRICES, KEY_TYPE, KEY_COUNT };

typedef struct {
    const char *name;
    twl_error *error;
    int line, card_line;
    int key; /* the one whose values are being read, or -1 */
    int key_lines[KEY_COUNT];
    buffer values[KEY_COUNT];
} card;

#define CARD_FAIL(in, at, ...)                                                                     \
    (error_set((in)->error, __VA_ARGS__), error_prefix((in)->error, "%s:%d: ", (in)->name, at),    \
     (twl_status)TWL_INVALID)

typedef struct {
    char text[80];
} word;

static const char *next_line(const char *text) {
    text += strcspn(text, "\n");
    return text + (*text == '\n');
}

/* Moves past the next word of the line and the gap after it. The word is empty at the end of the
 * line, at a comment and at an equals sign. */
static word take_word(const char **text) {
    word taken;
    const char *start = *text + strspn(*text, GAPS);
    const size_t length = strcspn(start, WORD_ENDS);
    format_text(taken.text, sizeof taken.text, "%.*s", (int)min_size(length, sizeof taken.text),
                start);
    *text = start + length + strspn(start + length, GAPS);
    return taken;
}

bool w_has_model_card(const char *text) {
    for (; *text; text = next_line(text))
        if (text_after(text_skip_blanks(text), ".model"))
            return true;
    return false;
}

static twl_status read_key(card *in, const char *key) {
    const int with_zero = text_word_index("l0 c0 r0 g0", key, true);
    in->key = with_zero >= 0 ? with_zero : text_word_index(KEYS, key, true);
    if (in->key < 0)
        return CARD_FAIL(in, in->line,
                         "the parameter \"%s\" is not read, and it may change the line; keep only "
                         "MODELTYPE=RLGC, N, Lo, Co, Ro, Go, Rs and Gd",
                         key);
    if (in->key_lines[in->key])
        return CARD_FAIL(in, in->line, "%s is given twice; keep one", key);
    in->key_lines[in->key] = in->line;
    return TWL_OK;
}

static twl_status read_word(card *in, const char *text) {
    w_entry next = {0, in->line};
    const char *end = w_number(text, '.', &next.value);
    if (in->key == KEY_TYPE && text_same(text, "rlgc"))
        return TWL_OK;
    if (in->key < 0 || in->key == KEY_TYPE || !end || *end)
        return CARD_FAIL(in, in->line,
                         "\"%s\" is not a finite number after a name such as Lo=; a comment starts "
                         "with *",
                         text);
    buffer_add(&in->values[in->key], &next, sizeof next);
    return in->values[in->key].failed ? FAIL_MEMORY(in->error) : TWL_OK;
}

/* A card of another type has other parameters, and its type is the better thing to name. */
static twl_status check_type(card *in, const char *text) {
    for (word next = take_word(&text); *next.text || *text == '='; next = take_word(&text)) {
        if (*text != '=')
            continue;
        text++;
        const word type = text_same(next.text, "modeltype") ? take_word(&text) : (word){""};
        if (*type.text && !text_same(type.text, "rlgc"))
            return CARD_FAIL(in, in->line,
                             "this is %s W model (MODELTYPE=%s), which is not read; export it as "
                             "MODELTYPE=RLGC, or as a Touchstone file",
                             text_same(type.text, "table") ? "a tabular" : "another kind of",
                             type.text);
    }
    return TWL_OK;
}

static twl_status read_parameters(card *in, const char *text) {
    for (word next = take_word(&text); *next.text || *text == '='; next = take_word(&text)) {
        const bool is_key = *text == '=';
        text += is_key;
        TRY(is_key ? read_key(in, next.text) : read_word(in, next.text));
    }
    return TWL_OK;
}

/* Hands each line of the W model's parameters to `read`, and skips every other statement. */
static twl_status walk_card(card *in, const char *text, twl_status (*read)(card *, const char *)) {
    enum { OUTSIDE, WANTS_NAME, WANTS_KIND, INSIDE } state = OUTSIDE;
    in->card_line = 0;
    for (in->line = 1; *text; text = next_line(text), in->line++) {
        const char *at = text_skip_blanks(text), *rest = at;
        const word first = take_word(&rest);
        if (text_same(first.text, ".model")) {
            state = WANTS_NAME;
            at = rest;
        } else if (*at == '+') {
            at++;
        } else if (*rest != '=' && (text_letter(*at) || (*at == '.' && text_letter(at[1])))) {
            state = OUTSIDE;
        }
        while (state == WANTS_NAME || state == WANTS_KIND) {
            const word next = take_word(&at);
            if (!*next.text)
                break;
            state = state == WANTS_NAME ? WANTS_KIND : text_same(next.text, "w") ? INSIDE : OUTSIDE;
            if (state == INSIDE && in->card_line)
                return CARD_FAIL(in, in->line,
                                 "this is a second W model, after that of line %d; keep one in "
                                 "each file",
                                 in->card_line);
            if (state == INSIDE)
                in->card_line = in->line;
        }
        if (state == INSIDE)
            TRY(read(in, at));
    }
    return in->card_line ? TWL_OK
                         : CARD_FAIL(in, 1,
                                     "no .MODEL card is a W model; write one such as .MODEL pair W "
                                     "MODELTYPE=RLGC N=2 Lo=... Co=...");
}

static twl_status add_matrices(card *in, arena *memory, setting *tree) {
    static const char *const names[W_MATRICES] = {"Lo", "Co", "Ro", "Go", "Rs", "Gd"};
    const w_entry *conductors = (const w_entry *)in->values[KEY_N].data;
    if (in->values[KEY_N].length != sizeof(w_entry) || !w_is_conductor_count(conductors->value))
        return CARD_FAIL(in, in->key_lines[KEY_N] ? in->key_lines[KEY_N] : in->card_line,
                         "the model needs N, its number of conductors; the limits are 1 and %d",
                         MOST_WIRES);
    const size_t n = (size_t)conductors->value;
    for (size_t m = 0; m < W_MATRICES; m++) {
        const size_t count = in->values[m].length / sizeof(w_entry);
        if (m >= 2 && !in->key_lines[m])
            continue;
        if (!count || (count != n * (n + 1) / 2 && count != n * n))
            return CARD_FAIL(in, in->key_lines[m] ? in->key_lines[m] : in->card_line,
                             "%s has %zu values; with N=%zu, its lower triangle needs %zu",
                             names[m], count, n, n * (n + 1) / 2);
        w_add_matrix(memory, tree, m, n, count == n * n, (const w_entry *)in->values[m].data);
    }
    return TWL_OK;
}

twl_status w_read_model_card(arena *memory, const char *text, setting *tree, twl_error *error) {
    card in = {.name = tree->from.file, .error = error, .key = -1};
    twl_status status = walk_card(&in, text, check_type);
    if (status == TWL_OK)
        status = walk_card(&in, text, read_parameters);
    if (status == TWL_OK)
        status = add_matrices(&in, memory, tree);
    for (int key = 0; key < KEY_COUNT; key++)
        buffer_free(&in.values[key]);
    return status;
}
