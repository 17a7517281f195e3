/* An event is a peak of the trace's slope. It is measured from the foot of the peak, since a lossy
 * line's trace creeps upward by itself. */
#include "analysis/events.h"

#define LEAST_REFLECTION 0.025 /* 5% in impedance */
#define LEAST_ECHO 1e-3
#define TOTAL 0.7                       /* a reflection above this is an open or a short */
#define AREA_OF_PEAK 1.0644670194312262 /* of a Gaussian, over its height and half-height width */
#define TAP_LEAST 0.22                  /* a tap of the same cable reflects −1/3 */
#define TAP_MOST 0.55
#define TAP_END 0.5 /* the tail of the tap's own echo hides some of its end's */

enum { MOST_PEAKS = 200 };

typedef struct {
    double time, width, echo;
    double size;   /* the echo without the cable's loss */
    double passed; /* the share that earlier events let through, there and back */
    bool repeat;   /* it has bounced between earlier events */
} peak;

typedef struct {
    const step_grid *grid;
    const double *values;
    double sign;
} slopes;

/* Between a row and the next, in a step of time. */
static double slope_at(const slopes *of, size_t row) {
    return of->sign * (of->values[row + 1] - of->values[row]);
}

static bool has_slope(const slopes *of, size_t row) {
    return row < of->grid->rows - 1;
}

/* `way` is 1, or SIZE_MAX for backwards. */
static double foot_of(const slopes *of, size_t top, size_t way) {
    double foot = slope_at(of, top);
    for (size_t row = top + way;
         has_slope(of, row) && foot > 0 && slope_at(of, row) <= slope_at(of, top); row += way)
        foot = fmin(foot, slope_at(of, row));
    return fmax(foot, 0);
}

static double rows_down_to(const slopes *of, size_t top, size_t way, double level) {
    double count = 0;
    size_t row = top;
    for (; has_slope(of, row + way) && slope_at(of, row + way) > level; row += way)
        count++;
    if (!has_slope(of, row + way))
        return count;
    return count + (slope_at(of, row) - level) / (slope_at(of, row) - slope_at(of, row + way));
}

static bool measure_peak(const slopes *of, size_t row, const echo_scale *scale, peak *found) {
    const double before = slope_at(of, row - 1), top = slope_at(of, row),
                 after = slope_at(of, row + 1), step = of->grid->period / (double)of->grid->size;
    if (!(top > before && top >= after && top * (double)of->grid->rows > LEAST_ECHO))
        return false;
    const double shift = (before - after) / (2 * (before - 2 * top + after)),
                 summit =
                     top - shift * (before - after) / 4; /* of the parabola through the three */
    const double height = summit - fmax(foot_of(of, row, SIZE_MAX), foot_of(of, row, 1));
    if (!(height > top / 8 && summit - height / 2 < top))
        return false;
    const double width = rows_down_to(of, row, SIZE_MAX, summit - height / 2) +
                         rows_down_to(of, row, 1, summit - height / 2);
    const double time = step_time(of->grid, row) + (0.5 + shift) * step;
    const double echo = of->sign * AREA_OF_PEAK * height * width,
                 total = scale_at(scale, time).slope * step;
    *found =
        (peak){time, width * step, echo, total > 0 ? of->sign * height / total : echo, 1, false};
    return fabs(echo) >= LEAST_ECHO && fabs(found->size) >= LEAST_REFLECTION;
}

static double reflection_at(const peak *one) {
    return fmax(-1, fmin(1, one->size / one->passed));
}

/* Whether an earlier echo, sent out again by one event and back by a later one, explains it. */
static bool is_repeat(const peak *peaks, size_t last) {
    const peak *one = &peaks[last];
    for (size_t back = 1; back < last; back++)
        for (size_t out = 0; out < back && !peaks[back].repeat; out++)
            for (size_t echo = out + 1; echo < last && !peaks[out].repeat; echo++)
                if (fabs(peaks[echo].time + peaks[back].time - peaks[out].time - one->time) <
                        one->width / 2 &&
                    fabs(one->size) < 3 * fabs(peaks[echo].size * reflection_at(&peaks[out]) *
                                               reflection_at(&peaks[back])))
                    return true;
    return false;
}

/* A stretch of half the impedance also reflects −1/3. But its end gives back 8/9 of that, and the
 * end of a tap gives 4/3. That tells them apart only where the two echoes do not overlap. */
static bool is_tap(const peak *one, const peak *next) {
    const double reflection = reflection_at(one), back = next ? -next->size / one->size : 0;
    return next && one->time > one->width && next->time - one->time > 1.2 * one->width &&
           reflection < -TAP_LEAST && reflection > -TAP_MOST &&
           !(back > 0.8 && back < 0.95 && next->time - one->time > 5 * one->width);
}

/* Where nothing gets through, the largest echo is taken as the reason. */
static size_t largest_peak(const peak *peaks, size_t count) {
    size_t largest = 0;
    for (size_t i = 1; i < count; i++)
        if (fabs(peaks[i].size) > fabs(peaks[largest].size) ||
            peaks[largest].time < peaks[largest].width)
            largest = i;
    return count && fabs(peaks[0].size) > TOTAL ? 0 : largest;
}

/* A full list drops its weakest. */
static void keep_event(event_list *list, event found) {
    if (list->count == MOST_EVENTS) {
        size_t weakest = 0;
        for (size_t i = 1; i < MOST_EVENTS; i++)
            if (fabs(list->items[i].reflection) < fabs(list->items[weakest].reflection))
                weakest = i;
        list->more = true;
        if (fabs(found.reflection) <= fabs(list->items[weakest].reflection))
            return;
        for (list->count--; weakest < list->count; weakest++)
            list->items[weakest] = list->items[weakest + 1];
    }
    list->items[list->count++] = found;
}

event_list find_events(const step_grid *grid, const double *reflected, const echo_scale *scale,
                       bool blocked) {
    peak peaks[MOST_PEAKS];
    size_t count = 0;
    for (size_t row = 1; row + 2 < grid->rows && count < MOST_PEAKS; row++) {
        const slopes of = {grid, reflected, reflected[row + 1] > reflected[row] ? 1 : -1};
        count += measure_peak(&of, row, scale, &peaks[count]);
    }
    const size_t barrier = blocked ? largest_peak(peaks, count) : count;
    event_list list = {0};
    double passed = 1;
    for (size_t i = 0, taps = 0; i < count; i++) {
        peak *one = &peaks[i];
        one->passed = passed;
        one->repeat = is_repeat(peaks, i);
        if (one->repeat)
            continue;

        const double reflection = reflection_at(one);
        const bool total = fabs(reflection) > (taps ? TAP_END : TOTAL) || i == barrier;
        const event_kind kind = total ? (reflection > 0 ? EVENT_OPEN : EVENT_SHORT)
                                : is_tap(one, i + 1 < count ? one + 1 : NULL) ? EVENT_TAP
                                                                              : EVENT_CHANGE;
        keep_event(&list, (event){kind, one->time, scale_at(scale, one->time).distance, one->echo,
                                  reflection});
        taps += kind == EVENT_TAP;
        if (total && !taps--) /* each tap has an end of its own, and the line goes on */
            break;
        if (!total)
            passed *= (1 + reflection) * (kind == EVENT_TAP ? 1 + reflection : 1 - reflection);
    }
    return list;
}

const char *event_name(const event *found) {
    static const char *const names[] = {"change of impedance", "open", "short", "tap"};
    return names[found->kind];
}
