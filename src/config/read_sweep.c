#include "config/read_sweep.h"

#include "base/bounds.h"
#include "base/number.h"

#include <gsl/gsl_sort_double.h>

enum { DEFAULT_POINTS = 1001 };

#define SUSPICIOUSLY_LOW 3000.0 /* Hz: below the voice band's top, a missing unit is likelier */

static const struct {
    double spacing;
    size_t first, last;
} profiles[] = {{4312.5, 1, 4095}, {4312.5, 1, 8191}, {51750, 43, 2047}, {51750, 43, 4095}};

#define PROFILE_NAMES "vdsl2-17a vdsl2-35b gfast-106 gfast-212"

double spaced_value(double start, double stop, size_t index, size_t count, bool logarithmic) {
    if (index == 0 || index + 1 == count)
        return index ? stop : start;
    const double steps = (double)(count - 1);
    if (!logarithmic)
        return start + (stop - start) * (double)index / steps;
    /* Rounding to 13 digits makes 10 MHz exactly that, wherever the grid passes through it. */
    const double value = start * pow(stop / start, (double)index / steps);
    const double unit = pow(10, 12 - floor(log10(fabs(value))));
    return unit >= 1 && unit <= 1e22 ? round(value * unit) / unit : value;
}

static double *read_profile(reader *in, arena *memory, const setting *group, size_t *points) {
    const int chosen = read_choice(in, group, "profile", PROFILE_NAMES, -1);
    *points = profiles[chosen].last - profiles[chosen].first + 1;
    double *frequencies = ARENA_NEW(memory, double, *points);
    for (size_t i = 0; frequencies && i < *points; i++)
        frequencies[i] = profiles[chosen].spacing * (double)(profiles[chosen].first + i);
    return frequencies;
}

static double *read_listed(reader *in, arena *memory, const setting *group, size_t *points) {
    const setting *list = read_list(in, group, "frequencies");
    if (list && (list->count < 1 || list->count > MOST_FREQUENCIES))
        reader_fail(in, list, "there are %zu frequencies; the limits are 1 and %d", list->count,
                    MOST_FREQUENCIES);
    double *frequencies = list && reader_ok(in) ? ARENA_NEW(memory, double, list->count) : NULL;
    if (!frequencies)
        return NULL;
    size_t count = 0;
    bool rising = true;
    FOR_EACH_ITEM (item, list) {
        frequencies[count] = read_value(in, item, UNIT_HERTZ, NOT_NEGATIVE) + 0.0;
        rising &= !count || frequencies[count] > frequencies[count - 1];
        count++;
    }
    if (!rising)
        reader_warn(in, list,
                    "the frequencies do not rise; the results list each once, in rising order");
    gsl_sort(frequencies, 1, count);
    *points = 1;
    for (size_t i = 1; i < count; i++)
        if (frequencies[i] > frequencies[*points - 1])
            frequencies[(*points)++] = frequencies[i];
    return frequencies;
}

static double *read_range(reader *in, arena *memory, const setting *group, size_t *points) {
    const double start =
        read_quantity(in, group, "start", UNIT_HERTZ, NOT_NEGATIVE, REQUIRED) + 0.0;
    const double stop = read_quantity(in, group, "stop", UNIT_HERTZ, NOT_NEGATIVE, REQUIRED);
    *points = (size_t)read_integer(in, group, "points", 1, MOST_FREQUENCIES,
                                   start == stop ? 1 : DEFAULT_POINTS);
    const bool logarithmic = read_choice(in, group, "spacing", "linear log", start > 0);
    if (stop < start)
        reader_fail(in, setting_get(group, "stop"),
                    "stop (%s) is below start (%s); a plain number is in hertz",
                    si_label(stop, "Hz").text, si_label(start, "Hz").text);
    if (logarithmic && start == 0)
        reader_fail(in, setting_get(group, "start"),
                    "a log sweep cannot start at 0 Hz; start higher, or use spacing = \"linear\"");
    if ((*points == 1) != (start == stop))
        reader_fail(in, group,
                    "one point needs start and stop equal, and more points need them apart");
    double *frequencies = reader_ok(in) ? ARENA_NEW(memory, double, *points) : NULL;
    for (size_t i = 0; frequencies && i < *points; i++) {
        frequencies[i] = spaced_value(start, stop, i, *points, logarithmic);
        if (i && !(frequencies[i] > frequencies[i - 1]))
            reader_fail(in, group,
                        "the points are too close to tell apart; use fewer, or a wider band");
    }
    return frequencies;
}

double *read_sweep(reader *in, arena *memory, const setting *group, size_t *points) {
    if (setting_get(group, "step"))
        reader_fail(in, setting_get(group, "step"),
                    "a sweep has no step; give the number of points, and spacing = \"linear\"");
    if (!read_keys(in, group, "start stop points spacing frequencies profile"))
        return NULL;
    const bool profile = setting_get(group, "profile"), listed = setting_get(group, "frequencies");
    if ((profile || listed) && group->count > 1)
        reader_fail(in, group,
                    "the sweep mixes its forms; give a profile, or frequencies, or start, stop, "
                    "points and spacing");
    double *frequencies = (profile  ? read_profile
                           : listed ? read_listed
                                    : read_range)(in, memory, group, points);
    if (!reader_has_memory(in, memory) || !frequencies)
        return NULL;
    const double highest = frequencies[*points - 1];
    if (highest > 0 && highest < SUSPICIOUSLY_LOW)
        reader_warn(in, listed ? group->first : setting_get(group, "stop"),
                    "the sweep ends at %g Hz; if you meant megahertz, write \"%g MHz\"", highest,
                    highest);
    return frequencies;
}
