#include "config/read_limits.h"

#include <string.h>

#define FORMULA_KEYS "constant per_decade at root linear inverse_root powers "
#define COMMON_KEYS "quantity per_length_decade per_disturber_decade unless_il_below "

enum { MOST_LISTED_TERMS = 16, MOST_VOLTAGES = 1000 };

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

/* NULL if the key is missing or refused. */
static const setting *read_terms(reader *in, const setting *group, const char *key) {
    const setting *list = read_list(in, group, key);
    if (list && (list->count < 1 || list->count > MOST_LISTED_TERMS))
        reader_fail(in, list, "%s lists %zu terms; the limits are 1 and %d", key, list->count,
                    MOST_LISTED_TERMS);
    return reader_ok(in) ? list : NULL;
}

static limit_formula read_formula(reader *in, arena *memory, const setting *group,
                                  const limit_line *line) {
    limit_formula made = {.at = read_quantity(in, group, "at", UNIT_HERTZ, POSITIVE, 1e6)};
    made.constant = coefficient(in, group, line, "constant");
    made.per_decade = coefficient(in, group, line, "per_decade");
    made.root = coefficient(in, group, line, "root");
    made.linear = coefficient(in, group, line, "linear");
    made.inverse_root = coefficient(in, group, line, "inverse_root");
    const setting *powers = read_terms(in, group, "powers");
    made.powers = powers ? ARENA_NEW(memory, power_term, powers->count) : NULL;
    FOR_EACH_ITEM (power, powers) {
        if (power->kind != SETTING_LIST || power->count != 2)
            reader_fail(
                in, power,
                "a power is a coefficient and an exponent; write powers = ((0.0003, 1.5));");
        if (!reader_has_memory(in, memory))
            break;
        power_term *term = &made.powers[made.power_count++];
        term->coefficient = read_value(in, power->first, unit_of(line), ANY_SIGN);
        term->exponent = read_value(in, power->last, UNIT_NONE, ANY_SIGN);
    }
    return made;
}

static void read_voltage_sum(reader *in, arena *memory, const setting *group, limit_line *line) {
    const setting *terms = read_terms(in, group, "voltage_sum");
    if (terms && loss_is_time(line->loss))
        reader_fail(in, terms, "voltage_sum adds losses in dB, but %s is a time",
                    loss_key(line->loss));
    line->voltages = terms ? ARENA_NEW(memory, voltage_term, terms->count) : NULL;
    FOR_EACH_ITEM (group_of_term, terms) {
        if (!reader_has_memory(in, memory) || !read_keys(in, group_of_term, FORMULA_KEYS "count"))
            break;
        voltage_term *term = &line->voltages[line->voltage_count++];
        term->formula = read_formula(in, memory, group_of_term, line);
        term->count = (double)read_integer(in, group_of_term, "count", 1, MOST_VOLTAGES, 1);
    }
}

static void read_curve(reader *in, arena *memory, const setting *group, limit_line *line) {
    line->start = read_quantity(in, group, "start", UNIT_HERTZ, POSITIVE, REQUIRED);
    line->stop = read_quantity(in, group, "stop", UNIT_HERTZ, POSITIVE, REQUIRED);
    line->floor = read_quantity(in, group, "floor", unit_of(line), ANY_SIGN, -INFINITY);
    line->cap = read_quantity(in, group, "cap", unit_of(line), ANY_SIGN, INFINITY);
    line->formula = read_formula(in, memory, group, line);
    read_voltage_sum(in, memory, group, line);
    if (line->stop < line->start)
        reader_fail(in, group, "stop is below start; a plain number is in hertz");
    if (line->cap < line->floor)
        reader_fail(in, group,
                    "cap is below floor; the line stays at or above floor, and at or below cap");
}

/* Straight lines against log f, or against f. */
static void read_points(reader *in, const setting *group, const setting *points, limit_line line,
                        limit_set *limits) {
    const bool linear = read_choice(in, group, "join", "log linear", 0) == 1;
    double before = 0;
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
            line.formula = (limit_formula){.at = line.start, .constant = before};
            if (linear) {
                line.formula.linear = (value - before) / (f - line.start) * 1e6;
                line.formula.constant -= line.formula.linear * line.start / 1e6;
            } else {
                line.formula.per_decade = (value - before) / log10(f / line.start);
            }
            add_line(in, point, &line, limits);
            line.continues = true;
        }
        line.start = f;
        before = value;
    }
}

/* A source is only shown, so one that is no text is passed over. */
static const char *read_source(const setting *group) {
    const setting *source = setting_get(group, "source");
    return source && source->kind == SETTING_TEXT && *source->text ? source->text : NULL;
}

limit_set read_limits(reader *in, source_cache *cache, arena *memory, setting *value) {
    limit_set limits = {0};
    if (!value || (value->kind == SETTING_TEXT && !*value->text))
        return limits;
    if (value->kind == SETTING_LIST)
        reader_fail(in, value,
                    "limits is one name, path or group, not a list; for several, add vary = ( { "
                    "key = \"limits\"; values = (...); } );");
    const char *name = value->kind == SETTING_TEXT ? value->text : "the config's limits";
    const setting *tree =
        value->kind == SETTING_TEXT ? source_tree(cache, in, &limit_shelf, value) : NULL;
    if (tree)
        setting_assign(memory, value, tree);
    if (!reader_has_memory(in, memory) ||
        !read_keys(in, value, "title source length allowed lines"))
        return limits;
    limits.title = read_text(in, value, "title", name);
    limits.source = read_source(value);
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
                       points ? COMMON_KEYS "points join"
                              : COMMON_KEYS FORMULA_KEYS "start stop floor cap voltage_sum points"))
            break;
        limit_line line = {.loss = read_loss_kind(in, group), .floor = -INFINITY, .cap = INFINITY};
        line.least_il = read_quantity(in, group, "unless_il_below", UNIT_DECIBEL, POSITIVE, 0);
        if (line.least_il > 0 && (line.loss == TWL_SKEW || line.loss == STATION_LOSS))
            reader_fail(in, group,
                        "unless_il_below goes by a pair's own IL, and %s belongs to no one pair; "
                        "leave it out",
                        loss_key(line.loss));
        line.per_length_decade = coefficient(in, group, &line, "per_length_decade");
        line.per_disturber_decade = coefficient(in, group, &line, "per_disturber_decade");
        if (line.per_length_decade != 0 && limits.length == 0)
            reader_fail(in, group,
                        "per_length_decade needs the length that it starts from; add length = "
                        "\"100 m\"; to the limits");
        if (points) {
            read_points(in, group, points, line, &limits);
        } else {
            read_curve(in, memory, group, &line);
            add_line(in, group, &line, &limits);
        }
    }
    return limits;
}
