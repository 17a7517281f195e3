#include "config/read_tune.h"

#include "base/maths.h"
#include "base/number.h"
#include "base/text.h"

#include <string.h>

enum { USUAL_REALISATIONS = 4 };

#define USUAL_TOLERANCE 1e-3  /* of a target's value */
#define NARROWEST_BOUNDS 1e-6 /* relative; a trial's value has 13 digits */

static bool parses(const setting *value, unit_kind kind) {
    double number;
    return value->kind != SETTING_TEXT ||
           quantity_parse(value->text, kind, &number, NULL) == TWL_OK;
}

/* What follows the number; "" for a plain number and for a gauge, which is not linear. */
static const char *unit_of(const setting *value) {
    if (value->kind != SETTING_TEXT)
        return "";
    const char *unit = value->text + strspn(value->text, "0123456789+-.,' \t");
    if ((*unit | 32) == 'e')
        unit += 1 + strspn(unit + 1, "0123456789+- \t");
    return text_after(unit, "AWG") ? "" : unit;
}

static double in_si(const adjusted_key *key, int number) {
    char text[160];
    double value = NAN;
    format_text(text, sizeof text, "%d %s", number, key->unit);
    return quantity_parse(text, key->kind, &value, NULL) == TWL_OK ? value : NAN;
}

static void read_bounds(reader *in, const setting *group, adjusted_key *key) {
    /* Only the key tells farads from degrees Fahrenheit. */
    const char *dot = strrchr(key->key, '.');
    key->kind =
        dot && text_word_index("series shunt end", dot + 1, false) >= 0 ? UNIT_IMPEDANCE : UNIT_ANY;
    const setting *min = read_required(in, group, "min"), *max = read_required(in, group, "max");
    key->min = read_value(in, min, key->kind, ANY_SIGN);
    key->max = read_value(in, max, key->kind, ANY_SIGN);
    if (!reader_ok(in))
        return;
    bool alike = false;
    for (unit_kind kind = UNIT_HERTZ; kind < UNIT_IMPEDANCE; kind++)
        alike |= kind != UNIT_ANY && kind != UNIT_STEP && parses(min, kind) && parses(max, kind);
    if (!alike)
        reader_fail(in, max, "min is \"%s\" and max is \"%s\"; give both in one kind of unit",
                    min->text, max->text);
    if (!(key->max - key->min > NARROWEST_BOUNDS * fmax(fabs(key->min), fabs(key->max))))
        reader_fail(in, max,
                    "max (%s) must be above min (%s), by a millionth at least; a plain number is "
                    "in SI units",
                    max->text, min->text);
    key->unit = *unit_of(max) ? unit_of(max) : unit_of(min);
    key->offset = in_si(key, 0);
    key->factor = in_si(key, 1) - key->offset;
    if (!(key->factor > 0))
        reader_fail(in, max, "write min and max each as a number and its unit, such as \"0.8 mm\"");
}

static void read_adjusted(reader *in, const setting *tune, tune_plan *plan) {
    const setting *list = read_required(in, tune, "adjust") ? read_list(in, tune, "adjust") : NULL;
    if (list && (list->count < 1 || list->count > MOST_ADJUSTED))
        reader_fail(in, list, "adjust lists %zu keys; the limits are 1 and %d", list->count,
                    MOST_ADJUSTED);
    FOR_EACH_ITEM (group, list) {
        if (!read_keys(in, group, "key min max"))
            return;
        adjusted_key key = {.key = read_text(in, group, "key", NULL), .from = group->from};
        if (!text_after(key.key, "loop.") && !text_after(key.key, "terminations."))
            reader_fail(in, group,
                        "\"%s\" is no part of the loop or its terminations; write a key such as "
                        "loop.0.length",
                        key.key);
        for (size_t i = 0; i < plan->key_count; i++)
            if (strcmp(plan->keys[i].key, key.key) == 0)
                reader_fail(in, group, "%s is adjusted twice; keep one", key.key);
        read_bounds(in, group, &key);
        plan->keys[plan->key_count++] = key;
    }
}

static double read_velocity(reader *in, const setting *value) {
    double speed;
    if (value->kind == SETTING_TEXT && text_same(unit_of(value), "m/s")) {
        char number[128];
        format_text(number, sizeof number, "%.*s", (int)(unit_of(value) - value->text),
                    value->text);
        if (quantity_parse(number, UNIT_NONE, &speed, NULL) == TWL_OK && speed > 0)
            return speed;
    }
    /* No cable is as slow as 1 m/s, so less is a share of light's. */
    speed = read_value(in, value, UNIT_FRACTION, POSITIVE);
    return speed <= 1 || !parses(value, UNIT_NONE) ? speed * LIGHT_SPEED : speed;
}

static double read_amount(reader *in, const tune_target *target, const setting *value) {
    switch (target->kind) {
    case TARGET_IMPEDANCE:
        return read_value(in, value, UNIT_OHM, POSITIVE);
    case TARGET_VELOCITY:
        return read_velocity(in, value);
    case TARGET_CAPACITANCE:
        return read_value(in, value, UNIT_FARAD_PER_METRE, POSITIVE);
    case TARGET_ATTENUATION:
        return read_value(in, value, UNIT_DECIBEL_PER_METRE, POSITIVE);
    default:
        return read_value(in, value,
                          text_after(target->quantity, "delay") ||
                                  text_after(target->quantity, "skew")
                              ? UNIT_NANOSECOND
                          : text_after(target->quantity, "z") ? UNIT_OHM
                                                              : UNIT_DECIBEL,
                          ANY_SIGN);
    }
}

static tune_target read_target(reader *in, const setting *group) {
    tune_target target = {.group = group, .quantity = read_text(in, group, "quantity", NULL)};
    const int kind =
        text_word_index("impedance velocity capacitance attenuation", target.quantity, true);
    target.kind = kind < 0 ? TARGET_COLUMN : (target_kind)kind;
    target.frequency = read_quantity(in, group, "frequency", UNIT_HERTZ, POSITIVE, REQUIRED);
    const setting *value = read_required(in, group, "value"),
                  *tolerance = setting_get(group, "tolerance");
    if (!reader_ok(in))
        return target;
    target.value = read_amount(in, &target, value);
    if (!tolerance)
        target.tolerance = USUAL_TOLERANCE * fabs(target.value);
    else if (*unit_of(tolerance) == '%')
        target.tolerance = read_value(in, tolerance, UNIT_FRACTION, POSITIVE) * fabs(target.value);
    else
        target.tolerance = read_amount(in, &target, tolerance);
    if (!(target.tolerance >= 1e-30))
        reader_fail(in, tolerance ? tolerance : value,
                    "this target needs a tolerance above zero, in the unit of its value");
    return target;
}

static void read_targets(reader *in, arena *memory, const setting *list, tune_plan *plan) {
    if (list->count < 1 || list->count > MOST_TARGETS)
        reader_fail(in, list, "there are %zu targets; the limits are 1 and %d", list->count,
                    MOST_TARGETS);
    plan->targets = reader_ok(in) ? ARENA_NEW(memory, tune_target, list->count) : NULL;
    FOR_EACH_ITEM (group, list) {
        if (!reader_has_memory(in, memory) || !plan->targets ||
            !read_keys(in, group, "quantity frequency value tolerance"))
            return;
        plan->targets[plan->target_count++] = read_target(in, group);
    }
}

tune_plan read_tune(reader *in, arena *memory, const setting *config) {
    const setting *tune = setting_get(config, "tune");
    tune_plan plan = {.group = tune, .aim = AIM_MEASUREMENT};
    if (!tune)
        reader_fail(in, config,
                    "there is nothing to tune; add tune = { adjust = ( { key = \"loop.0.length\"; "
                    "min = ...; max = ...; } ); };");
    if (!read_keys(in, tune, "adjust targets maximise realisations"))
        return plan;
    read_adjusted(in, tune, &plan);
    const setting *targets = read_list(in, tune, "targets"),
                  *maximise = setting_get(tune, "maximise");
    if (targets && maximise) {
        reader_fail(in, maximise, "tune has one aim; give either targets or maximise");
    } else if (targets) {
        plan.aim = AIM_TARGETS;
        read_targets(in, memory, targets, &plan);
    } else if (maximise) {
        plan.aim = AIM_MARGIN;
        read_choice(in, tune, "maximise", "margin", -1);
    } else if (!setting_get(config, "measurement")) {
        reader_fail(in, tune,
                    "tune has no aim; give it targets or maximise = \"margin\", or give the config "
                    "a measurement");
    }
    plan.realisations = (size_t)read_integer(in, tune, "realisations", 1, MOST_TUNED_REALISATIONS,
                                             plan.aim == AIM_MARGIN ? USUAL_REALISATIONS : 1);
    return plan;
}

const setting *adjusted_setting(arena *memory, const adjusted_key *key, double value) {
    setting *made =
        setting_add(memory, NULL, NULL, *key->unit ? SETTING_TEXT : SETTING_NUMBER, key->from);
    const char *text = arena_format(memory, "%.13g%s%s", (value - key->offset) / key->factor,
                                    *key->unit ? " " : "", key->unit);
    if (!made || !text)
        return NULL;
    made->text = text;
    if (made->kind == SETTING_NUMBER)
        number_parse(text, '.', 0, &made->number);
    return made;
}

double adjusted_value(const adjusted_key *key, const setting *value) {
    double number = NAN;
    if (value && value->kind == SETTING_NUMBER)
        return value->number;
    return value && value->kind == SETTING_TEXT &&
                   quantity_parse(value->text, key->kind, &number, NULL) == TWL_OK
               ? number
               : NAN;
}
