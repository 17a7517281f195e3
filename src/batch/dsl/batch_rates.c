#include "batch/dsl/batch_rates.h"

#include "base/text.h"
#include "batch/record.h"
#include "report/dsl/rate_report.h"
#include "report/section_svg.h"

#include <stdlib.h>

enum { DRAWN_FAMILIES = 4 };

double recorded_rate(const json_t *record, size_t column) {
    return extended_of_json(json_array_get(json_object_get(record, "rates"), column));
}

void add_rate_headings(buffer *out) {
    for (size_t i = 0; i < HEADLINE_RATES; i++)
        buffer_printf(out, ",%s%s", i < DSL_RATES ? "" : "worst_", rate_keys[i % DSL_RATES]);
}

void add_rate_fields(buffer *out, const json_t *record) {
    for (size_t i = 0; i < HEADLINE_RATES; i++) {
        buffer_putc(out, ',');
        if (!isnan(recorded_rate(record, i)))
            buffer_printf(out, "%.6f", recorded_rate(record, i));
    }
}

/* Of the varied lengths, the one with the most values; or NULL. */
static const vary_axis *reach_axis(const vary_plan *vary) {
    const vary_axis *chosen = NULL;
    for (size_t i = 0; i < vary->count; i++)
        if (text_ends_with(vary->axes[i].key, ".length") &&
            vary->axes[i].count > (chosen ? chosen->count : 1))
            chosen = &vary->axes[i];
    return chosen;
}

typedef struct {
    double length, mbps[DSL_RATES];
} reach_point;

static int by_length(const void *one, const void *other) {
    const double a = ((const reach_point *)one)->length, b = ((const reach_point *)other)->length;
    return (a > b) - (a < b);
}

/* The cases that differ from the first in that length only, thinned to what a polyline holds. */
static size_t read_family(const job *of, const vary_axis *axis, size_t first, reach_point *points) {
    const size_t wanted = min_size(axis->count, TRACE_BINS);
    size_t count = 0;
    for (size_t i = 0; i < wanted; i++) {
        json_t *record =
            load_record(of, first + i * (axis->count - 1) / max_size(wanted - 1, 1) * axis->stride);
        points[count].length = headline_value(record, "length_m");
        for (size_t column = 0; column < DSL_RATES; column++)
            points[count].mbps[column] = recorded_rate(record, column);
        if (!isnan(recorded_rate(record, 0)))
            count++;
        json_decref(record);
    }
    qsort(points, count, sizeof *points, by_length);
    return count;
}

static void describe_family(buffer *out, const vary_plan *vary, const vary_axis *axis,
                            size_t first) {
    arena memory = {0};
    for (size_t i = 0; i < vary->count; i++) {
        const char *value =
            &vary->axes[i] == axis ? NULL : vary_label(&memory, &vary->axes[i], first);
        if (value)
            buffer_printf(out, ", %s", value);
    }
    out->failed |= memory.failed;
    arena_free(&memory);
}

static void add_reach_plot(page *out, const job *of, const vary_axis *axis, size_t direction) {
    const vary_plan *vary = &of->scenario->vary;
    const size_t conditions = of->scenario->most_pairs > 1 ? DSL_CONDITIONS : 1;
    plot figure = {.of_length = true};
    frequency_axis reach = {INFINITY, 0, false};
    for (size_t first = 0, family = 0; first < vary->cases && family < DRAWN_FAMILIES; first++) {
        if (vary_position(axis, first))
            continue;
        reach_point points[TRACE_BINS];
        polyline line = {.count = read_family(of, axis, first, points)};
        for (size_t condition = 0; condition < conditions; condition++) {
            for (size_t i = 0; i < line.count; i++) {
                line.f[i] = points[i].length;
                line.y[i] = points[i].mbps[direction * DSL_CONDITIONS + condition];
                reach.lowest = fmin(reach.lowest, line.f[i]);
                reach.highest = fmax(reach.highest, line.f[i]);
            }
            buffer_puts(&out->words, condition_titles[condition]);
            describe_family(&out->words, vary, axis, first);
            plot_line(&figure, &line,
                      vary->cases == axis->count
                          ? condition_style(condition)
                          : (line_style){palette[family], 1.6, 1 + (int)condition, false},
                      buffer_text(&out->words));
            buffer_clear(&out->words);
        }
        family++;
    }
    /* The length of a tap leaves the reach as it is. */
    figure.ranged &= reach.highest > reach.lowest;
    page_plot_of(out, &figure,
                 (plotted){direction ? "reach-up" : "reach-down", "Rate", "Mbit/s", false, false},
                 &reach, direction_titles[direction]);
}

void page_reach(page *out, const job *of) {
    const vary_axis *axis = reach_axis(&of->scenario->vary);
    if (!axis)
        return;
    const size_t before = out->html.length, families = of->scenario->vary.cases / axis->count;
    page_markup(out, "<h2>Mean rate against reach");
    if (families > DRAWN_FAMILIES)
        page_markup(out, ", for the first %d of %zu sets of values", DRAWN_FAMILIES, families);
    page_markup(out, "</h2>\n<div class=\"plots\">\n");
    const size_t empty = out->html.length;
    for (size_t direction = 0; direction < DSL_DIRECTIONS; direction++)
        add_reach_plot(out, of, axis, direction);
    if (out->html.length == empty)
        out->html.length = before;
    else
        page_markup(out, "</div>\n");
}
