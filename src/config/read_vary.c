#include "config/read_vary.h"

#include "base/bounds.h"
#include "base/number.h"
#include "base/text.h"
#include "config/config_parse.h"
#include "config/override.h"
#include "config/read_sweep.h"

#include <string.h>

static bool is_in(const setting *value, unit_kind unit) {
    double number;
    return value && value->kind == SETTING_TEXT &&
           quantity_parse(value->text, unit, &number, NULL) == TWL_OK &&
           quantity_parse(value->text, UNIT_NONE, &number, NULL) != TWL_OK;
}

static bool ends_in(const vary_axis *axis, const char *keys) {
    const char *dot = strrchr(axis->key, '.');
    return text_word_index(keys, dot ? dot + 1 : axis->key, false) >= 0;
}

static bool holds_impedance(const vary_axis *axis) {
    return ends_in(axis, "series shunt end");
}

/* A bare number would be ohms to an impedance, so a range of henries or farads keeps its unit.
 * Only the key tells farads from degrees Fahrenheit. */
static unit_kind read_range_unit(reader *in, const setting *group, vary_axis *axis) {
    if (!holds_impedance(axis))
        return UNIT_ANY;
    const setting *parts[] = {axis->start, axis->stop, setting_get(group, "step")};
    for (unit_kind unit = UNIT_HENRY; unit <= UNIT_FARAD; unit++) {
        if (!is_in(parts[0], unit) && !is_in(parts[1], unit) && !is_in(parts[2], unit))
            continue;
        axis->unit = unit == UNIT_HENRY ? "H" : "F";
        for (size_t i = 0; i < COUNT_OF(parts); i++)
            if (parts[i] && !is_in(parts[i], unit))
                reader_fail(in, parts[i],
                            "%s must be one value in %s, like the rest of its range; list other "
                            "impedances in values",
                            parts[i]->name, axis->unit);
        return unit;
    }
    return UNIT_ANY;
}

static void read_range(reader *in, const setting *group, vary_axis *axis) {
    axis->start = read_required(in, group, "start");
    axis->stop = read_required(in, group, "stop");
    const unit_kind unit = read_range_unit(in, group, axis);
    axis->first = read_value(in, axis->start, unit, ANY_SIGN);
    axis->last = read_value(in, axis->stop, unit, ANY_SIGN);
    axis->logarithmic = read_choice(in, group, "spacing", "linear log", 0);
    const setting *step = setting_get(group, "step");
    if (!!step == !!setting_get(group, "points") || (step && axis->logarithmic))
        reader_fail(in, group,
                    "a range needs either a step, or points and perhaps spacing = \"log\"");
    if (axis->logarithmic && !(axis->first * axis->last > 0))
        reader_fail(in, group, "a log range cannot reach or cross zero; use spacing = \"linear\"");
    if (!step) {
        axis->count = (size_t)read_integer(in, group, "points", 2, MOST_CASES, 2);
        return;
    }
    const double size = read_value(in, step, axis->unit ? unit : UNIT_STEP, ANY_SIGN),
                 steps = (axis->last - axis->first) / size;
    if (!(steps >= 0 && steps < MOST_CASES))
        reader_fail(in, step,
                    "this step does not lead from start to stop within the limit of %d cases",
                    MOST_CASES);
    axis->count = reader_ok(in) ? (size_t)(steps + 1e-9) + 1 : 1;
    double written;
    if (reader_ok(in) && step->kind == SETTING_NUMBER && axis->stop->kind == SETTING_TEXT &&
        number_parse(axis->stop->text, '.', 0, &written) && written != axis->last)
        reader_warn(in, step, "the step has no unit, so it is in SI units, unlike \"%s\"",
                    axis->stop->text);
    if (steps - (double)(axis->count - 1) > 1e-9) {
        axis->last = axis->first + size * (double)(axis->count - 1);
        axis->stop = NULL;
    }
}

static void read_values(reader *in, arena *memory, const setting *group, vary_axis *axis) {
    const setting *list = read_list(in, group, "values");
    if (group->count > 2 || (list && !list->count))
        reader_fail(in, group, "give either a list of values, or a range with start and stop");
    axis->values = list ? ARENA_NEW(memory, const setting *, list->count) : NULL;
    if (reader_has_memory(in, memory) && axis->values)
        FOR_EACH_ITEM (value, list) {
            axis->values[axis->count++] = value;
        }
}

static bool is_set(const char *key, const char *const *settings) {
    for (; settings && *settings; settings++)
        if (strncmp(*settings, key, strlen(key)) == 0 &&
            *text_skip_blanks(*settings + strlen(key)) == '=')
            return true;
    return false;
}

static const char **settings_inside(arena *memory, const char *key, const char *const *settings) {
    size_t count = 0, kept = 0;
    while (settings && settings[count])
        count++;
    const char **inside = ARENA_NEW(memory, const char *, count + 1);
    for (size_t i = 0; inside && i < count; i++)
        if (strncmp(settings[i], key, strlen(key)) == 0 && settings[i][strlen(key)] == '.')
            inside[kept++] = arena_format(memory, "%s", settings[i]);
    return inside;
}

vary_plan read_vary(reader *in, arena *memory, const setting *config, const char *const *settings) {
    const setting *list = read_list(in, config, "vary");
    vary_plan plan = {ARENA_NEW(memory, vary_axis, list ? list->count : 0), 0, 1};
    FOR_EACH_ITEM (group, list) {
        if (!reader_has_memory(in, memory) ||
            !read_keys(in, group, "key values start stop step points spacing"))
            break;
        vary_axis axis = {.key = read_text(in, group, "key", NULL), .stride = 1};
        if (setting_get(group, "values") || group->count < 2)
            read_values(in, memory, read_required(in, group, "values") ? group : config, &axis);
        else
            read_range(in, group, &axis);
        if (text_after(axis.key, "vary"))
            reader_fail(in, group, "vary cannot vary itself; name another key");
        for (size_t i = 0; i < plan.count; i++)
            if (strcmp(plan.axes[i].key, axis.key) == 0)
                reader_fail(in, group, "%s is varied twice; put its values in one list", axis.key);
        if (is_set(axis.key, settings))
            continue;
        if ((double)plan.cases * (double)axis.count > MOST_CASES || plan.count == MOST_NESTING)
            reader_fail(in, group, "vary makes too many cases; the limits are %d cases and %d keys",
                        MOST_CASES, MOST_NESTING);
        for (size_t i = 0; i < plan.count; i++)
            plan.axes[i].stride *= axis.count;
        axis.inside = settings_inside(memory, axis.key, settings);
        plan.cases *= axis.count;
        plan.axes[plan.count++] = axis;
    }
    return plan;
}

/* To 13 digits, so that a step of 0.1 gives 0.3, and a count stays whole. */
static double range_value(const vary_axis *axis, size_t case_index) {
    double value = spaced_value(axis->first, axis->last, vary_position(axis, case_index),
                                axis->count, axis->logarithmic);
    if (!axis->logarithmic && fabs(value) < 1e-14 * fabs(axis->first))
        return 0;
    char text[NUMBER_ROOM];
    format_text(text, sizeof text, "%.13g", value);
    number_parse(text, '.', 0, &value);
    return value;
}

/* A range's ends go in as they were written, which checks their unit against the key's. */
static const setting *vary_value(arena *memory, const vary_axis *axis, size_t case_index) {
    const size_t position = vary_position(axis, case_index);
    if (axis->values)
        return axis->values[position];
    if (position == 0 || (position + 1 == axis->count && axis->stop))
        return position ? axis->stop : axis->start;
    const double number = range_value(axis, case_index);
    if (!axis->unit)
        return setting_add_number(memory, NULL, NULL, number, axis->start->from);
    setting *value = setting_add(memory, NULL, NULL, SETTING_TEXT, axis->start->from);
    if (value)
        value->text = arena_format(memory, "%s %s", exact_label(number).text, axis->unit);
    return value;
}

/* No deeper than override_key accepts, so that an absurd key reaches its refusal at once. */
static size_t depth_of(const char *key) {
    size_t dots = 0;
    for (; *key && dots < MOST_NESTING; key++)
        dots += *key == '.';
    return dots;
}

/* From the outside in, so that a new cable does not wipe out what is set inside it. */
void vary_apply(source_cache *cache, reader *in, arena *memory, setting *tree,
                const vary_plan *plan, size_t case_index) {
    for (size_t depth = 0, done = 0; done < plan->count && reader_ok(in); depth++)
        for (const vary_axis *axis = plan->axes; axis < plan->axes + plan->count; axis++) {
            if (depth_of(axis->key) != depth)
                continue;
            done++;
            const setting *value = vary_value(memory, axis, case_index);
            if (reader_has_memory(in, memory))
                override_key(cache, in, memory, tree, axis->key, value);
            override_all(cache, in, memory, tree, axis->inside);
        }
}

const char *vary_label(arena *memory, const vary_axis *axis, size_t case_index) {
    const setting *value = axis->values ? axis->values[vary_position(axis, case_index)] : NULL;
    if (!value || value->kind > SETTING_LIST)
        return arena_format(memory, "%s",
                            value ? value->text : exact_label(range_value(axis, case_index)).text);
    buffer text = {0};
    config_print_line(&text, value);
    memory->failed |= text.failed;
    const char *kept = arena_format(memory, "%s", buffer_text(&text));
    buffer_free(&text);
    return kept;
}

double vary_number(const vary_axis *axis, size_t case_index) {
    if (!axis->values)
        return range_value(axis, case_index);
    const setting *value = axis->values[vary_position(axis, case_index)];
    if (value->kind != SETTING_TEXT)
        return value->kind == SETTING_NUMBER ? value->number : NAN;
    const unit_kind unit = holds_impedance(axis) ? UNIT_IMPEDANCE : UNIT_ANY;
    /* Some names read as quantities: awg26 is a cable, and "5 m" may be a title. */
    const bool name =
        ends_in(axis, "title source station cable pair connector limits profile touchstone file");
    double number;
    return !name && quantity_parse(value->text, unit, &number, NULL) == TWL_OK ? number : NAN;
}
