#include "config/read_dsl.h"

#include "analysis/dsl/spectrum.h"
#include "base/bounds.h"
#include "base/number.h"
#include "base/text.h"

enum { HIGHEST_TONE = 65535, MOST_BITS = 30, MOST_LISTED = 256 };

#define LARGEST_LEVEL 300.0 /* dB, either way */
#define LEEWAY 0.005        /* dB, so that a level rounded to two decimals does not warn */
#define SAME_TONE 1e-9      /* of its frequency */
#define BACKGROUND_NOISE (-140.0)

static const char *const direction_keys[DSL_DIRECTIONS] = {"down", "up"};

/* What a profile allows one direction. */
typedef struct {
    number_pairs bands, mask;
    double power, backoff; /* dBm and dB */
} allowance;

/* What a config asks of both. */
typedef struct {
    const setting *psd, *notch_list; /* or NULL */
    number_pairs density, notches;
    double start;
} request;

static double from_decibels(double level) {
    return pow(10, level / 10);
}

static double read_level(reader *in, const setting *value, unit_kind unit) {
    const double level =
        read_value(in, value, unit, unit == UNIT_DECIBEL ? NOT_NEGATIVE : ANY_SIGN);
    if (fabs(level) > LARGEST_LEVEL)
        reader_fail(in, value, "%s is %s; the limit on a level is %g dB either way",
                    setting_key(value), value->text, LARGEST_LEVEL);
    return level;
}

static double read_level_or(reader *in, const setting *group, const char *key, unit_kind unit,
                            double fallback) {
    const setting *value = setting_get(group, key);
    return value ? read_level(in, value, unit) : fallback;
}

static number_pairs read_pairs(reader *in, arena *memory, const setting *list, bool are_bands) {
    number_pairs made = {0};
    if (list && list->count > MOST_LISTED)
        reader_fail(in, list, "%s lists %zu items; the limit is %d", list->name, list->count,
                    MOST_LISTED);
    made.at = list ? arena_alloc(memory, list->count + 1, sizeof *made.at) : NULL;
    FOR_EACH_ITEM (item, list) {
        if (item->kind != SETTING_LIST || item->count != 2)
            reader_fail(in, item, "%s is a list of %s; write %s = ( %s );", list->name,
                        are_bands ? "bands" : "points", list->name,
                        are_bands ? "(\"7 MHz\", \"7.3 MHz\")"
                                  : "(\"2 MHz\", -76), (\"106 MHz\", -80)");
        if (!reader_has_memory(in, memory) || !made.at)
            break;
        double *pair = made.at[made.count++];
        pair[0] = read_value(in, item->first, UNIT_HERTZ, NOT_NEGATIVE);
        pair[1] = are_bands ? read_value(in, item->last, UNIT_HERTZ, NOT_NEGATIVE)
                            : read_level(in, item->last, UNIT_DENSITY);
        if (are_bands && pair[1] < pair[0])
            reader_fail(in, item, "this band stops below its start; a plain number is in hertz");
        if (!are_bands && made.count > 1 && pair[0] < made.at[made.count - 2][0])
            reader_fail(in, item, "the frequencies of %s must rise; repeat one for a step",
                        list->name);
    }
    return made;
}

/* One level, or points. */
static number_pairs read_curve(reader *in, arena *memory, const setting *value) {
    if (!value)
        return (number_pairs){0};
    if (value->kind == SETTING_LIST) {
        if (!value->count)
            reader_fail(in, value, "%s is empty; give a level such as \"-76 dBm/Hz\", or points",
                        value->name);
        return read_pairs(in, memory, value, false);
    }
    const number_pairs flat = {1, arena_alloc(memory, 1, sizeof *flat.at)};
    if (flat.at)
        flat.at[0][1] = read_level(in, value, UNIT_DENSITY);
    return flat;
}

static allowance read_allowance(reader *in, arena *memory, const setting *group, double *symbols) {
    allowance made = {0};
    if (!read_keys(in, group, "share power bands mask backoff"))
        return made;
    const double share = read_quantity(in, group, "share", UNIT_FRACTION, POSITIVE, 1);
    if (share > 1)
        reader_fail(in, setting_get(group, "share"),
                    "share is a part of the symbols; write 0.75 or \"75 %%\"");
    *symbols *= share;
    made.power = read_level(in, read_required(in, group, "power"), UNIT_POWER);
    made.backoff = read_level_or(in, group, "backoff", UNIT_DECIBEL, 0);
    made.bands = read_pairs(in, memory, read_list(in, group, "bands"), true);
    made.mask = read_curve(in, memory, read_required(in, group, "mask"));
    return made;
}

/* Returns the spacing. */
static double read_tones(reader *in, arena *memory, const setting *profile, dsl_plan *plan) {
    const double spacing = read_quantity(in, profile, "spacing", UNIT_HERTZ, POSITIVE, REQUIRED);
    const long long first = read_integer(in, profile, "first_tone", 1, HIGHEST_TONE, REQUIRED),
                    last = read_integer(in, profile, "last_tone", first, HIGHEST_TONE, REQUIRED);
    if (spacing < 1 || spacing * (double)last > HIGHEST_FREQUENCY)
        reader_fail(in, setting_get(profile, "spacing"),
                    "the limits on tones are a spacing of 1 Hz and a frequency of 1 THz");
    plan->tones = (size_t)(last - first + 1);
    double *frequencies = ARENA_NEW(memory, double, plan->tones);
    for (size_t k = 0; frequencies && k < plan->tones; k++)
        frequencies[k] = spacing * (double)((size_t)first + k);
    plan->frequencies = frequencies;
    return spacing;
}

/* `worst` is where a density is furthest above the mask. */
static void warn_of_excess(reader *in, const setting *psd, const char *direction, double over_mask,
                           double worst, double power, double allowed) {
    if (over_mask > LEEWAY)
        reader_warn(in, psd,
                    "psd is %.2f dB above the profile's %sstream mask at %s, so the rates are "
                    "too high; lower it, or leave it out",
                    over_mask, direction, si_rounded(worst, "Hz").text);
    if (power > allowed + LEEWAY)
        reader_warn(in, psd,
                    "psd adds up to %.2f dBm %sstream, but the profile's total power is %g dBm, "
                    "so the rates are too high; lower it, or leave it out",
                    power, direction, allowed);
}

static void fill_density(reader *in, const dsl_plan *plan, double spacing, const char *direction,
                         const allowance *allowed, const request *asked, double *density) {
    double over_mask = 0, worst = 0;
    for (size_t k = 0; k < plan->tones; k++) {
        const double f = plan->frequencies[k];
        if (f < asked->start || bands_hold(asked->notches, f, true) ||
            (allowed->bands.at && !bands_hold(allowed->bands, f, false)))
            continue;
        const double mask = curve_level(allowed->mask, f),
                     level = asked->psd ? curve_level(asked->density, f) : mask - allowed->backoff;
        density[k] = from_decibels(level);
        if (level - mask > over_mask) {
            over_mask = level - mask;
            worst = f;
        }
    }
    if (asked->psd)
        warn_of_excess(in, asked->psd, direction, over_mask, worst,
                       10 * log10(density_sum(density, plan->tones) * spacing), allowed->power);
    else
        cap_density(density, plan->tones, from_decibels(allowed->power) / spacing);
}

/* No tone lies between 0 Hz and the spacing, so a plain number there has lost its unit. */
static void warn_of_lost_unit(reader *in, const setting *list, bool are_bands, double spacing) {
    FOR_EACH_ITEM (item, reader_ok(in) ? list : NULL) {
        for (const setting *f = item->first; f; f = are_bands ? f->next : NULL)
            if (f->kind == SETTING_NUMBER && f->number > 0 && f->number < spacing) {
                reader_warn(in, f,
                            "%s has a frequency of %g Hz, below every tone; a plain number is in "
                            "hertz, so add its unit, as in \"%g MHz\"",
                            list->name, f->number, f->number);
                return;
            }
    }
}

static void read_profile(reader *in, arena *memory, const setting *profile, const request *asked,
                         dsl_plan *plan) {
    if (!read_keys(in, profile,
                   "title source spacing first_tone last_tone symbols max_bits gap down up"))
        return;
    plan->title =
        read_text(in, profile, "title", profile->source ? profile->source : "the config's profile");
    plan->name = profile->source ? profile->source : plan->title;
    plan->source = setting_get(profile, "source") ? read_text(in, profile, "source", "") : NULL;
    plan->max_bits = (int)read_integer(in, profile, "max_bits", 1, MOST_BITS, REQUIRED);
    plan->gap = from_decibels(read_level(in, read_required(in, profile, "gap"), UNIT_DECIBEL));
    const double spacing = read_tones(in, memory, profile, plan),
                 symbols = read_quantity(in, profile, "symbols", UNIT_HERTZ, POSITIVE, REQUIRED);
    warn_of_lost_unit(in, asked->psd, false, spacing);
    warn_of_lost_unit(in, asked->notch_list, true, spacing);
    for (dsl_direction way = DSL_DOWN; way < DSL_DIRECTIONS; way++) {
        plan->symbols[way] = symbols;
        const setting *group = read_required(in, profile, direction_keys[way]);
        const allowance allowed = read_allowance(in, memory, group, &plan->symbols[way]);
        warn_of_lost_unit(in, setting_get(group, "mask"), false, spacing);
        warn_of_lost_unit(in, setting_get(group, "bands"), true, spacing);
        double *density = ARENA_NEW(memory, double, plan->tones);
        if (!reader_has_memory(in, memory) || !density || !allowed.mask.at)
            return;
        fill_density(in, plan, spacing, direction_keys[way], &allowed, asked, density);
        plan->density[way] = density;
    }
}

static void inline_profile(reader *in, source_cache *cache, arena *memory, setting *profile) {
    if (profile->kind == SETTING_GROUP)
        return;
    const char *name = profile->text;
    const setting *tree = source_tree(cache, in, &profile_shelf, profile);
    if (tree && setting_assign(memory, profile, tree))
        profile->source = name;
}

static bool sends_anything(const dsl_plan *plan) {
    for (size_t k = 0; k < plan->tones; k++)
        if (tone_is_sent(plan, k))
            return true;
    return false;
}

static dsl_vectoring read_vectoring(reader *in, const setting *group) {
    const char *word = read_text(in, group, "vectoring", "linear");
    if (text_word_index("true false on off yes no none", word, true) >= 0)
        reader_fail(in, setting_get(group, "vectoring"),
                    "vectoring is no switch, since every run gives the rates with and without it; "
                    "leave it out, or choose \"linear\" or \"thp\"");
    return (dsl_vectoring)read_choice(in, group, "vectoring", "linear thp", DSL_LINEAR);
}

dsl_plan *read_dsl(reader *in, source_cache *cache, arena *memory, setting *group) {
    if (group && group->kind == SETTING_TEXT)
        reader_fail(in, group, "dsl is a group; write dsl = { profile = \"%s\"; };", group->text);
    if (!group || !read_keys(in, group, "profile psd noise gap max_bits vectoring start notches") ||
        !read_required(in, group, "profile"))
        return NULL;
    setting *profile = setting_get(group, "profile");
    inline_profile(in, cache, memory, profile);
    request asked = {.psd = setting_get(group, "psd")};
    asked.density = read_curve(in, memory, asked.psd);
    asked.notch_list = read_list(in, group, "notches");
    asked.notches = read_pairs(in, memory, asked.notch_list, true);
    asked.start = read_quantity(in, group, "start", UNIT_HERTZ, NOT_NEGATIVE, 0);
    dsl_plan *plan = ARENA_NEW(memory, dsl_plan, 1);
    if (!reader_has_memory(in, memory) || !plan)
        return NULL;
    read_profile(in, memory, profile, &asked, plan);
    if (!reader_ok(in))
        return NULL;
    plan->noise = from_decibels(read_level_or(in, group, "noise", UNIT_DENSITY, BACKGROUND_NOISE));
    if (plan->noise > 1)
        reader_warn(in, setting_get(group, "noise"),
                    "noise is above 0 dBm/Hz, which drowns any signal; its minus sign may be lost");
    if (setting_get(group, "gap"))
        plan->gap = from_decibels(read_level(in, setting_get(group, "gap"), UNIT_DECIBEL));
    plan->max_bits = (int)read_integer(in, group, "max_bits", 1, MOST_BITS, plan->max_bits);
    plan->vectoring = read_vectoring(in, group);
    if (!sends_anything(plan))
        reader_fail(in, group,
                    "no tone from %s to %s is left to send on; check start, the notches and the "
                    "profile's bands",
                    si_label(plan->frequencies[0], "Hz").text,
                    si_label(plan->frequencies[plan->tones - 1], "Hz").text);
    return reader_ok(in) ? plan : NULL;
}

void match_dsl(reader *in, arena *memory, const setting *group, const double *frequencies,
               size_t points, dsl_plan *plan) {
    size_t *places = ARENA_NEW(memory, size_t, plan->tones), at = 0;
    if (!reader_has_memory(in, memory) || !places)
        return;
    for (size_t k = 0; k < plan->tones && reader_ok(in); k++) {
        const double f = plan->frequencies[k];
        while (at + 1 < points && frequencies[at] < f * (1 - SAME_TONE))
            at++;
        places[k] = at;
        if (tone_is_sent(plan, k) && !(fabs(frequencies[at] - f) <= f * SAME_TONE))
            reader_fail(in, group,
                        "the sweep lacks the tone at %s, which dsl needs for %s; leave sweep out, "
                        "or write sweep = { start = %.12g; stop = %.12g; points = %zu; spacing = "
                        "\"linear\"; };",
                        si_label(f, "Hz").text, plan->name, plan->frequencies[0],
                        plan->frequencies[plan->tones - 1], plan->tones);
    }
    plan->points = places;
}

dsl_plan *read_dsl_named(reader *in, source_cache *cache, arena *memory, const char *profile) {
    const origin from = {"dsl", 0};
    setting *group = setting_add(memory, NULL, "dsl", SETTING_GROUP, from),
            *name = group ? setting_add(memory, group, "profile", SETTING_TEXT, from) : NULL;
    if (!reader_has_memory(in, memory) || !name)
        return NULL;
    name->text = profile;
    dsl_plan *plan = read_dsl(in, cache, memory, group);
    if (plan)
        match_dsl(in, memory, group, plan->frequencies, plan->tones, plan);
    return reader_ok(in) ? plan : NULL;
}
