#include "config/read_limits.h"

#include <string.h>

#define FORMULA_KEYS "start stop constant per_decade at cap root linear inverse_root"
#define COMMON_KEYS "quantity per_length_decade per_disturber_decade "

static unit_kind unit_of(const limit_line *line) {
    return loss_is_time(line->loss) ? UNIT_NANOSECOND : UNIT_DECIBEL;
}

static twl_loss read_loss_kind(reader *in, const setting *group) {
    char keys[16 * LOSS_KINDS];
    size_t length = 0;
    for (twl_loss loss = TWL_IL; loss < LOSS_END; loss++)
        length += (size_t)format_text(keys + length, sizeof keys - length, "%s%s",
                                      length ? " " : "", loss_key(loss));
    const int found = read_choice(in, group, "quantity", keys, -1);
    return found < 0 ? TWL_IL : (twl_loss)found;
}

static double coefficient(reader *in, const setting *group, const limit_line *line,
                          const char *key) {
    return read_quantity(in, group, key, unit_of(line), ANY_SIGN, 0);
}

static void add_line(reader *in, const setting *at, const limit_line *line, limit_set *limits) {
    if (!isfinite(line_formula(line, line->start)) || !isfinite(line_formula(line, line->stop)))
        reader_fail(in, at, "this line gives no number at one of its ends; check its frequencies");
    limits->lines[limits->count++] = *line;
}

static void read_formula(reader *in, const setting *group, limit_line *line) {
    line->start = read_quantity(in, group, "start", UNIT_HERTZ, POSITIVE, REQUIRED);
    line->stop = read_quantity(in, group, "stop", UNIT_HERTZ, POSITIVE, REQUIRED);
    line->at = read_quantity(in, group, "at", UNIT_HERTZ, POSITIVE, 1e6);
    line->cap = read_quantity(in, group, "cap", unit_of(line), ANY_SIGN, INFINITY);
    line->constant = coefficient(in, group, line, "constant");
    line->per_decade = coefficient(in, group, line, "per_decade");
    line->root = coefficient(in, group, line, "root");
    line->linear = coefficient(in, group, line, "linear");
    line->inverse_root = coefficient(in, group, line, "inverse_root");
    if (line->stop < line->start)
        reader_fail(in, group, "stop is below start; a plain number is in hertz");
}

/* Straight lines against log f. */
static void read_points(reader *in, const setting *points, limit_line line, limit_set *limits) {
    if (points->count < 2)
        reader_fail(
            in, points,
            "points needs at least two; write points = ((\"1 MHz\", 65), (\"100 MHz\", 35));");
    FOR_EACH_ITEM (point, points) {
        if (point->kind != SETTING_LIST || point->count != 2)
            reader_fail(in, point, "a point is a frequency and a value; write (\"1 MHz\", 65)");
        const double f = read_value(in, point->first, UNIT_HERTZ, POSITIVE),
                     value = read_value(in, point->last, unit_of(&line), ANY_SIGN);
        if (f <= line.start)
            reader_fail(in, point,
                        "the frequencies of points must rise; start a second line for a step");
        if (!reader_ok(in))
            return;
        if (point != points->first) {
            line.stop = f;
            line.per_decade = (value - line.constant) / log10(f / line.start);
            add_line(in, point, &line, limits);
            line.continues = true;
        }
        line.start = line.at = f;
        line.constant = value;
    }
}

limit_set read_limits(reader *in, source_cache *cache, arena *memory, setting *value) {
    limit_set limits = {0};
    if (!value || (value->kind == SETTING_TEXT && !*value->text))
        return limits;
    const char *name = value->kind == SETTING_TEXT ? value->text : "the config's limits";
    const setting *tree =
        value->kind == SETTING_TEXT ? source_tree(cache, in, &limit_shelf, value) : NULL;
    if (tree)
        setting_assign(memory, value, tree);
    if (!reader_has_memory(in, memory) ||
        !read_keys(in, value, "title source length allowed lines"))
        return limits;
    limits.title = read_text(in, value, "title", name);
    limits.length = read_quantity(in, value, "length", UNIT_METRE, POSITIVE, 0);
    limits.allowed = read_quantity(in, value, "allowed", UNIT_FRACTION, NOT_NEGATIVE, 0);
    if (limits.allowed >= 1)
        reader_fail(in, setting_get(value, "allowed"),
                    "allowed is a share of the values; write 0.01 or \"1 %%\"");
    const setting *lines = read_required(in, value, "lines") ? read_list(in, value, "lines") : NULL;
    if (lines && !lines->count)
        reader_fail(in, lines,
                    "lines is empty; add one such as { quantity = \"next\"; points = (...); }");
    size_t most = 0;
    FOR_EACH_ITEM (group, lines) {
        most += setting_get(group, "points") ? setting_get(group, "points")->count : 1;
    }
    limits.lines = ARENA_NEW(memory, limit_line, most);
    FOR_EACH_ITEM (group, lines) {
        const setting *points = read_list(in, group, "points");
        if (!reader_has_memory(in, memory) ||
            !read_keys(in, group,
                       points ? COMMON_KEYS "points" : COMMON_KEYS FORMULA_KEYS " points"))
            break;
        limit_line line = {.loss = read_loss_kind(in, group), .cap = INFINITY};
        line.per_length_decade = coefficient(in, group, &line, "per_length_decade");
        line.per_disturber_decade = coefficient(in, group, &line, "per_disturber_decade");
        if (line.per_length_decade != 0 && limits.length == 0)
            reader_fail(in, group,
                        "per_length_decade needs the length that it starts from; add length = "
                        "\"100 m\"; to the limits");
        if (points) {
            read_points(in, points, line, &limits);
        } else {
            read_formula(in, group, &line);
            add_line(in, group, &line, &limits);
        }
    }
    return limits;
}
