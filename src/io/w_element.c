/* The conductor count, then the lower triangles of Lo, Co, Ro, Go, Rs and Gd by rows. */
#include "io/w_element.h"

#include "base/bounds.h"
#include "base/buffer.h"
#include "base/maths.h"
#include "base/number.h"
#include "base/text.h"

#include <string.h>

#define SEPARATORS " \t\n,;()[]{}"

static const char *const matrix_names[] = {"L", "C", "R", "G", "Rs", "Gd"};

typedef struct {
    double value;
    int line;
} entry;

/* SPICE's scale letters, in any case. */
static int take_scale(const char **end) {
    static const char letters[] = "fpnumk";
    static const int shifts[] = {-15, -12, -9, -6, -3, 3};
    const char *letter = text_letter(**end) ? strchr(letters, **end | 32) : NULL;
    *end += letter != NULL;
    return letter ? shifts[letter - letters] : 0;
}

static twl_status scan_entries(const char *text, const char *name, buffer *entries,
                               twl_error *error) {
    /* In a file without a decimal point, a comma between digits is the decimal mark. */
    char point = ',';
    for (const char *at = text; *at; at += *at == '*' ? strcspn(at, "\n") : 1)
        if (*at == '.')
            point = '.';
    for (entry next = {0, 1}; *text;) {
        if (*text == '*') {
            text += strcspn(text, "\n");
        } else if (strchr(SEPARATORS, *text) || (*text == '+' && text_blank(text[1]))) {
            next.line += *text++ == '\n';
        } else {
            const char *end = number_parse(text, point, 0, &next.value);
            if (end)
                number_parse(text, point, take_scale(&end), &next.value);
            if (!end || !strchr(SEPARATORS "*", *end) || !isfinite(next.value))
                return FAIL(error, TWL_INVALID,
                            "%s:%d: \"%.*s\" is not a finite number; a comment starts with *", name,
                            next.line, (int)min_size(strcspn(text, " \t\n"), 40), text);
            buffer_add(entries, &next, sizeof next);
            text = end;
        }
    }
    return entries->failed ? FAIL_MEMORY(error) : TWL_OK;
}

static void add_matrix(arena *memory, setting *tree, const char *key, size_t n,
                       const entry *triangle) {
    const char *name = tree->from.file;
    setting *matrix = setting_add(memory, tree, key, SETTING_LIST, (origin){name, triangle->line});
    for (size_t i = 0; matrix && i < n; i++) {
        setting *row = setting_add(memory, matrix, NULL, SETTING_LIST,
                                   (origin){name, triangle[i * (i + 1) / 2].line});
        for (size_t j = 0; row && j < n; j++) {
            const entry *at = &triangle[max_size(i, j) * (max_size(i, j) + 1) / 2 + min_size(i, j)];
            setting_add_number(memory, row, NULL, at->value, (origin){name, at->line});
        }
    }
}

static twl_status build_tree(arena *memory, const entry *entries, size_t count, const char *name,
                             setting **tree, twl_error *error) {
    if (!count || entries->value < 1 || entries->value > MOST_WIRES ||
        entries->value != floor(entries->value))
        return FAIL(
            error, TWL_INVALID,
            "%s:%d: the file must start with its number of conductors; the limits are 1 and %d",
            name, count ? entries->line : 1, MOST_WIRES);
    const size_t n = (size_t)entries->value, each = n * (n + 1) / 2, matrices = (count - 1) / each;
    if ((count - 1) % each || matrices < 2 || matrices > COUNT_OF(matrix_names))
        return FAIL(error, TWL_INVALID,
                    "%s:%d: %zu values follow the count; %zu conductors need %zu for each of Lo "
                    "and Co, and then for each of Ro, Go, Rs and Gd that is given",
                    name, entries[count - 1].line, count - 1, n, each);
    *tree = setting_add(memory, NULL, NULL, SETTING_GROUP, (origin){name, 1});
    for (size_t m = 0; *tree && m < matrices; m++)
        add_matrix(memory, *tree, matrix_names[m], n, entries + 1 + m * each);
    return memory->failed ? FAIL_MEMORY(error) : TWL_OK;
}

twl_status w_element_parse(arena *memory, const char *text, const char *name, setting **tree,
                           twl_error *error) {
    buffer entries = {0};
    twl_status status = scan_entries(text, name, &entries, error);
    if (status == TWL_OK)
        status = build_tree(memory, (const entry *)entries.data, entries.length / sizeof(entry),
                            name, tree, error);
    buffer_free(&entries);
    return status;
}
