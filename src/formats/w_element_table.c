#include "formats/w_element_table.h"

#include "base/bounds.h"
#include "base/maths.h"
#include "base/text.h"

enum { MATRICES = 4, MOST_CARD_KEYS = 11 }; /* L, C, R and G, in the order of w_add_matrix */

#define W_KEYS "N LMODEL CMODEL RMODEL GMODEL MODELTYPE FITGC"
#define SP_KEYS "N DATA SPACING FSTART FSTOP MATRIX VALTYPE INFINITY INTERPOLATION EXTRAPOLATION"
enum { KEY_N, KEY_MODELS };
enum { KEY_DATA = 1, KEY_SPACING, KEY_START, KEY_STOP, KEY_MATRIX, KEY_VALUES, KEY_INFINITY };

typedef struct {
    spice_file *file;
    const char *keys;
    int line, key; /* the key is the one whose values are being read, or -1 */
    struct {
        int line;        /* 0 if it is not given */
        spice_word word; /* its last value */
        buffer numbers;
    } given[MOST_CARD_KEYS];
} card;

/* One matrix against frequency. */
typedef struct {
    size_t count, each, stride; /* points; values in a matrix; values from one to the next */
    bool square;
    const w_entry *values;
    w_entry *frequencies;
} series;

static twl_status take(void *context, const char *word, bool is_key) {
    card *in = context;
    const int line = in->file->line;
    if (is_key) {
        in->key = text_word_index(in->keys, word, true);
        if (in->key < 0)
            return SPICE_FAIL(in->file, line,
                              "the parameter \"%s\" is not read, and it may change the line; keep "
                              "only %s",
                              word, in->keys);
        if (in->given[in->key].line)
            return SPICE_FAIL(in->file, line, "%s is given twice; keep one", word);
        in->given[in->key].line = line;
        return TWL_OK;
    }
    w_entry next = {0, line};
    const char *end = w_number(word, '.', &next.value);
    const bool number = end && !*end;
    if (in->key < 0 ||
        (*in->given[in->key].word.text && !(number && in->given[in->key].numbers.length)))
        return SPICE_FAIL(in->file, line,
                          "\"%s\" is not a finite number after a name such as DATA=; a comment "
                          "starts with *",
                          word);
    format_text(in->given[in->key].word.text, sizeof(spice_word), "%s", word);
    if (number)
        buffer_add(&in->given[in->key].numbers, &next, sizeof next);
    return in->given[in->key].numbers.failed ? FAIL_MEMORY(in->file->error) : TWL_OK;
}

static int line_of(const card *in, int key) {
    return in->given[key].line ? in->given[key].line : in->line;
}

/* NaN unless the key has one number, or is not given. */
static double number_of(const card *in, int key, double fallback) {
    const buffer *numbers = &in->given[key].numbers;
    if (!in->given[key].line)
        return fallback;
    return numbers->length == sizeof(w_entry) ? ((const w_entry *)numbers->data)->value : NAN;
}

/* The first of the words is the default. */
static twl_status choose(const card *in, int key, const char *name, const char *words, int *index) {
    *index = in->given[key].line ? text_word_index(words, in->given[key].word.text, true) : 0;
    return *index >= 0 ? TWL_OK
                       : SPICE_FAIL(in->file, line_of(in, key), "%s=%s is not read; use one of %s",
                                    name, in->given[key].word.text, words);
}

static twl_status read_series(arena *memory, const card *in, size_t n, series *made) {
    enum { LIN, UNIFORM, LOG, NONUNIFORM };
    int spacing, square, real;
    TRY(choose(in, KEY_SPACING, "SPACING", "LIN UNIFORM LOG NONUNIFORM POI", &spacing));
    TRY(choose(in, KEY_MATRIX, "MATRIX", "SYMMETRIC NONSYMMETRIC", &square));
    TRY(choose(in, KEY_VALUES, "VALTYPE", "REAL", &real));
    if (number_of(in, KEY_N, 1) != (double)n)
        return SPICE_FAIL(in->file, line_of(in, KEY_N), "this SP model needs N=%zu, as its W model",
                          n);
    const w_entry *data = (const w_entry *)in->given[KEY_DATA].numbers.data;
    const size_t found = in->given[KEY_DATA].numbers.length / sizeof(w_entry);
    if (!found || data->value < 1 || data->value > MOST_TABLE_POINTS ||
        data->value != floor(data->value))
        return SPICE_FAIL(in->file, line_of(in, KEY_DATA),
                          "DATA must start with its number of points; the limits are 1 and %d",
                          MOST_TABLE_POINTS);
    const size_t listed = spacing >= NONUNIFORM, count = (size_t)data->value,
                 each = square ? n * n : n * (n + 1) / 2;
    if (found - 1 != count * (each + listed))
        return SPICE_FAIL(in->file, data[found - 1].line,
                          "%zu values follow the count in DATA; %zu points need %zu real values "
                          "each%s",
                          found - 1, count, each, listed ? ", after their frequency" : "");
    *made = (series){
        count, each, each + listed, square, data + 1 + listed, ARENA_NEW(memory, w_entry, count)};
    if (!made->frequencies)
        return FAIL_MEMORY(in->file->error);
    const double start = number_of(in, KEY_START, 0), stop = number_of(in, KEY_STOP, start);
    for (size_t k = 0; k < count; k++) {
        const double t = k ? (double)k / (double)(count - 1) : 0;
        w_entry *f = &made->frequencies[k];
        *f = data[1 + k * made->stride];
        if (!listed)
            f->value = spacing == LOG ? start * pow(stop / start, t) : start + t * (stop - start);
        if (!(f->value >= 0 && f->value <= HIGHEST_FREQUENCY) || (k && f->value <= f[-1].value))
            return SPICE_FAIL(in->file, listed ? f->line : line_of(in, KEY_STOP),
                              "the frequencies must rise, from 0 Hz to at most 1 THz; check %s",
                              listed ? "this point" : "FSTART, FSTOP and SPACING");
    }
    return TWL_OK;
}

/* The matrix at f, which is not past point `next`: on a straight line, and level beyond the ends.
 */
static void sample(const series *of, size_t next, double f, w_entry *out) {
    const size_t high = min_size(next, of->count - 1), low = next ? next - 1 : 0;
    const double from = of->frequencies[low].value, to = of->frequencies[high].value;
    const double t = high > low ? (f - from) / (to - from) : 1;
    for (size_t i = 0; i < of->each; i++) {
        out[i] = of->values[high * of->stride + i];
        out[i].value = t * out[i].value + (1 - t) * of->values[low * of->stride + i].value;
    }
}

/* One point for each frequency that any series lists. A series of one point is a constant. */
static void add_points(arena *memory, const series *all, size_t n, setting *points,
                       bool *resampled) {
    size_t next[MATRICES] = {0}, longest = 0;
    w_entry *matrix = ARENA_NEW(memory, w_entry, n * n);
    for (size_t m = 0; m < MATRICES; m++)
        longest = max_size(longest, all[m].count);
    for (size_t m = 0; m < MATRICES; m++)
        next[m] = all[m].count == 1 && (longest > 1 || m > 0);
    while (!memory->failed) {
        const w_entry *f = NULL;
        for (size_t m = 0; m < MATRICES; m++)
            if (next[m] < all[m].count && (!f || all[m].frequencies[next[m]].value < f->value))
                f = &all[m].frequencies[next[m]];
        if (!f)
            return;
        const origin from = {points->from.file, f->line};
        setting *point = setting_add(memory, points, NULL, SETTING_GROUP, from);
        if (!point)
            return;
        setting_add_number(memory, point, "frequency", f->value, from);
        for (size_t m = 0; m < MATRICES; m++) {
            if (!all[m].count)
                continue;
            sample(&all[m], next[m], f->value, matrix);
            w_add_matrix(memory, point, m, n, all[m].square, matrix);
            const bool listed = next[m] < all[m].count &&
                                all[m].frequencies[next[m]].value <= f->value * (1 + 1e-9);
            next[m] += listed;
            *resampled |= !listed && all[m].count > 1;
        }
    }
}

static twl_status read_card(card *made, const char *kind, const char *model) {
    TRY(spice_read_card(made->file, kind, model, take, made));
    made->line = made->file->card_line;
    return TWL_OK;
}

/* `cards` are the W model's, and then one for each matrix. */
static twl_status read_cards(arena *memory, card *cards, setting *tree, note_list *notes) {
    spice_file *file = cards->file;
    TRY(read_card(cards, "W", NULL));
    if (!w_is_conductor_count(number_of(cards, KEY_N, 0)))
        return SPICE_FAIL(file, line_of(cards, KEY_N),
                          "the model needs N, its number of conductors; the limits are 1 and %d",
                          MOST_WIRES);
    const size_t n = (size_t)number_of(cards, KEY_N, 0);
    series all[MATRICES] = {{0}};
    for (int m = 0; m < MATRICES; m++) {
        card *sp = &cards[1 + m];
        const char *model = cards->given[KEY_MODELS + m].word.text;
        if (m >= 2 && !cards->given[KEY_MODELS + m].line)
            continue;
        TRY(read_card(sp, "SP", model));
        if (!sp->line)
            return SPICE_FAIL(file, line_of(cards, KEY_MODELS + m),
                              "%cMODEL=%s names no SP model of this file; add its .MODEL card",
                              "LCRG"[m], model);
        TRY(read_series(memory, sp, n, &all[m]));
        if (sp->given[KEY_INFINITY].line && notes)
            notes_add(notes, "%s:%d: INFINITY is not used; the table goes on from its last points",
                      file->name, line_of(sp, KEY_INFINITY));
    }
    setting *points =
        setting_add(memory, tree, "points", SETTING_LIST, (origin){file->name, cards->line});
    bool resampled = false;
    if (points)
        add_points(memory, all, n, points, &resampled);
    if (resampled && notes)
        notes_add(notes,
                  "%s:%d: the SP models list different frequencies; each is filled in along "
                  "straight lines, and level beyond its ends",
                  file->name, cards->line);
    return TWL_OK;
}

twl_status w_read_table(arena *memory, spice_file *in, setting *tree, note_list *notes) {
    card cards[1 + MATRICES];
    for (size_t i = 0; i < COUNT_OF(cards); i++)
        cards[i] = (card){.file = in, .keys = i ? SP_KEYS : W_KEYS, .key = -1};
    const twl_status status = read_cards(memory, cards, tree, notes);
    for (size_t i = 0; i < COUNT_OF(cards); i++)
        for (int key = 0; key < MOST_CARD_KEYS; key++)
            buffer_free(&cards[i].given[key].numbers);
    return status;
}
