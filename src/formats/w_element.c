/* The conductor count, then Lo, Co, Ro, Go, Rs and Gd by rows, as lower triangles or whole. */
#include "formats/w_element.h"

#include "base/bounds.h"
#include "base/maths.h"
#include "base/text.h"
#include "formats/w_element_card.h"
#include "formats/w_element_values.h"

#include <string.h>

#define MIRRORED                                                                                   \
    1e-3 /* relative difference of two entries that are the same one, printed twice                \
          */

/* The first line with a comma that may be a decimal mark. It is 0 if the file has a decimal point,
 * or a comma that joins two numbers, as in 5,0,1e-3 and 300n,100p. */
static int decimal_comma_line(const char *text) {
    int line = 1, first = 0;
    bool whole = true; /* the number in hand has had only digits so far */
    for (const char *at = text; *at; at += *at == '*' ? strcspn(at, "\n") : 1) {
        const bool joins = *at == ',' && at > text && !strchr(" \t\n", at[-1]) && text_digit(at[1]);
        if (*at == '.' || (joins && !whole))
            return 0;
        if (joins && !first)
            first = line;
        line += *at == '\n';
        if (joins || text_letter(*at))
            whole = false;
        else if (strchr(W_SEPARATORS, *at))
            whole = true;
    }
    return first;
}

static twl_status scan_entries(const char *text, const char *name, char point, buffer *entries,
                               twl_error *error) {
    for (w_entry next = {0, 1}; *text;) {
        if (*text == '*') {
            text += strcspn(text, "\n");
        } else if (strchr(W_SEPARATORS, *text) || (*text == '+' && text_blank(text[1]))) {
            next.line += *text++ == '\n';
        } else {
            const char *end = w_number(text, point, &next.value);
            if (!end || !strchr(W_SEPARATORS "*", *end))
                return FAIL(error, TWL_INVALID,
                            "%s:%d: \"%.*s\" is not a finite number; a comment starts with *", name,
                            next.line, (int)min_size(strcspn(text, " \t\n"), 40), text);
            buffer_add(entries, &next, sizeof next);
            text = end;
        }
    }
    return entries->failed ? FAIL_MEMORY(error) : TWL_OK;
}

typedef struct {
    size_t n, each, matrices;
    bool square;
} shape;

/* No cable's triangles look like this, since they would mirror a self term in a mutual one. */
static bool starts_with_a_square(const w_entry *values, size_t count, size_t n) {
    bool mirrored = n > 1 && count >= n * n;
    for (size_t i = 0; mirrored && i < n * n; i++)
        mirrored = fabs(values[i].value - values[i % n * n + i / n].value) <=
                   MIRRORED * fabs(values[i].value);
    return mirrored;
}

static twl_status find_shape(const buffer *numbers, const char *name, shape *found,
                             twl_error *error) {
    const w_entry *entries = (const w_entry *)numbers->data;
    const size_t count = numbers->length / sizeof(w_entry);
    if (!count || !w_is_conductor_count(entries->value))
        return FAIL(
            error, TWL_INVALID,
            "%s:%d: the file must start with its number of conductors; the limits are 1 and %d",
            name, count ? entries->line : 1, MOST_WIRES);
    const size_t n = (size_t)entries->value;
    const bool square = starts_with_a_square(entries + 1, count - 1, n);
    const size_t each = square ? n * n : n * (n + 1) / 2;
    *found = (shape){n, each, (count - 1) / each, square};
    if ((count - 1) % each || found->matrices < 2 || found->matrices > W_MATRICES)
        return FAIL(error, TWL_INVALID,
                    "%s:%d: %zu values follow the count; %s%zu conductors need %zu for each of Lo "
                    "and Co, and then for each of Ro, Go, Rs and Gd that is given",
                    name, entries[count - 1].line, count - 1, square ? "as square matrices, " : "",
                    n, each);
    return TWL_OK;
}

static twl_status read_numbers(const char *text, const char *name, char point, buffer *entries,
                               shape *found, twl_error *error) {
    buffer_clear(entries);
    TRY(scan_entries(text, name, point, entries, error));
    return find_shape(entries, name, found, error);
}

/* Where commas may be decimal marks or separators, the count of values decides. */
static twl_status read_either_way(const char *text, const char *name, buffer *entries, shape *found,
                                  note_list *notes, twl_error *error) {
    const int comma_line = decimal_comma_line(text);
    if (!comma_line)
        return read_numbers(text, name, '.', entries, found, error);
    const bool as_separators = read_numbers(text, name, '.', entries, found, NULL) == TWL_OK;
    /* Parting 3,2e-7 gives a whole henry or farad a metre, which nobody meant. */
    bool doubtful = as_separators;
    for (size_t i = 1; doubtful && i <= 2 * found->each; i++)
        doubtful = fabs(((const w_entry *)entries->data)[i].value) < 1;
    const twl_status status = read_numbers(text, name, ',', entries, found, error);
    if (entries->failed || !as_separators)
        return status;
    if (status != TWL_OK)
        return read_numbers(text, name, '.', entries, found, error);
    if (doubtful && notes)
        notes_add(notes,
                  "%s:%d: commas between digits are taken as decimal marks; if they separate "
                  "numbers, put a blank after each",
                  name, comma_line);
    return TWL_OK;
}

static twl_status read_plain(arena *memory, const char *text, setting *tree, note_list *notes,
                             twl_error *error) {
    buffer entries = {0};
    shape found = {0};
    const twl_status status =
        read_either_way(text, tree->from.file, &entries, &found, notes, error);
    for (size_t m = 0; status == TWL_OK && m < found.matrices; m++)
        w_add_matrix(memory, tree, m, found.n, found.square,
                     (const w_entry *)entries.data + 1 + m * found.each);
    buffer_free(&entries);
    return status;
}

twl_status w_element_parse(arena *memory, const char *text, const char *name, setting **tree,
                           note_list *notes, twl_error *error) {
    *tree = setting_add(memory, NULL, NULL, SETTING_GROUP, (origin){name, 1});
    if (*tree)
        TRY(w_has_model_card(text) ? w_read_model_card(memory, text, *tree, notes, error)
                                   : read_plain(memory, text, *tree, notes, error));
    return memory->failed ? FAIL_MEMORY(error) : TWL_OK;
}
