#include "formats/w_element_values.h"

#include "base/bounds.h"
#include "base/maths.h"
#include "base/number.h"
#include "base/text.h"

#include <string.h>

/* SPICE's scale letters, in any case. */
static int take_scale(const char **end) {
    static const char letters[] = "fpnumkg";
    static const int shifts[] = {-15, -12, -9, -6, -3, 3, 9};
    if (text_after(*end, "meg")) {
        *end += 3;
        return 6;
    }
    const char *letter = text_letter(**end) ? strchr(letters, **end | 32) : NULL;
    *end += letter != NULL;
    return letter ? shifts[letter - letters] : 0;
}

const char *w_number(const char *text, char point, double *value) {
    const char *end = number_parse(text, point, 0, value);
    if (end)
        number_parse(text, point, take_scale(&end), value);
    return end && isfinite(*value) ? end : NULL;
}

bool w_is_conductor_count(double value) {
    return value >= 1 && value <= MOST_WIRES && value == floor(value);
}

void w_add_matrix(arena *memory, setting *tree, size_t which, size_t n, bool square,
                  const w_entry *entries) {
    static const char *const keys[W_MATRICES] = {"L", "C", "R", "G", "Rs", "Gd"};
    const char *name = tree->from.file;
    setting *matrix =
        setting_add(memory, tree, keys[which], SETTING_LIST, (origin){name, entries->line});
    for (size_t i = 0; matrix && i < n; i++) {
        setting *row = setting_add(memory, matrix, NULL, SETTING_LIST,
                                   (origin){name, entries[square ? i * n : i * (i + 1) / 2].line});
        for (size_t j = 0; row && j < n; j++) {
            const size_t high = max_size(i, j);
            const w_entry *at =
                &entries[square ? i * n + j : high * (high + 1) / 2 + min_size(i, j)];
            setting_add_number(memory, row, NULL, at->value, (origin){name, at->line});
        }
    }
}
