#include "report/comparison_report.h"

#include "analysis/comparison.h"
#include "base/file.h"
#include "base/number.h"
#include "base/text.h"
#include "report/section_svg.h"

#define NOTHING_TO_COMPARE "not compared, since one of the two has no such signal"

static bool loop_has(const digest *found, size_t kind) {
    return table_range(found->table, compared_kinds[kind]).count > 0;
}

static json_t *json_of_difference(const difference *of) {
    if (!of->count)
        return json_null();
    return json_pack("{s:o, s:o, s:f, s:s, s:I}", "rms", json_finite(difference_rms(of)), "worst",
                     json_finite(of->worst), "frequency_hz", of->frequency, "column",
                     column_name(of->column).text, "left_out", (json_int_t)of->left_out);
}

json_t *json_of_comparison(const digest *found) {
    const comparison *with = found->compared;
    const twl_network *common = with->on_sweep.pairs;
    json_t *differences = json_object();
    for (size_t kind = 0; kind < COMPARED_KINDS; kind++)
        if (loop_has(found, kind))
            json_put(&differences, loss_key(compared_kinds[kind]),
                     json_of_difference(&with->of[kind]));
    return json_pack("{s:o, s:[f, f], s:I, s:o}", "file",
                     json_text(path_name(network_name(with->measured->file))), "band_hz",
                     common->frequencies[0], common->frequencies[common->points - 1], "points",
                     (json_int_t)common->points, "differences", differences);
}

static void describe_comparison(buffer *out, const digest *found) {
    const twl_network *common = found->compared->on_sweep.pairs;
    buffer_puts(out, found->realisations > 1 ? "Simulated mean less measured ("
                                             : "Simulated less measured (");
    text_add_line(out, path_name(network_name(found->compared->measured->file)));
    buffer_printf(out, "), %s %s", common->points > 1 ? "from" : "at",
                  si_rounded(common->frequencies[0], "Hz").text);
    if (common->points > 1)
        buffer_printf(out, " to %s",
                      si_rounded(common->frequencies[common->points - 1], "Hz").text);
}

static void describe_worst_place(buffer *out, const difference *of) {
    buffer_printf(out, "%s (%s", si_rounded(of->frequency, "Hz").text,
                  column_title(of->column).text);
    if (of->left_out)
        buffer_printf(out, "; %zu infinite value%s left out", of->left_out,
                      of->left_out > 1 ? "s" : "");
    buffer_putc(out, ')');
}

void comparison_text(buffer *out, const digest *found) {
    buffer_putc(out, '\n');
    describe_comparison(out, found);
    for (size_t kind = 0; kind < COMPARED_KINDS; kind++) {
        const difference *of = &found->compared->of[kind];
        const char *unit = loss_unit(compared_kinds[kind]);
        if (!loop_has(found, kind))
            continue;
        buffer_printf(out, "\n  %-6s ", loss_title(compared_kinds[kind]));
        if (!of->count) {
            buffer_puts(out, NOTHING_TO_COMPARE);
            continue;
        }
        buffer_printf(out, "rms %7.3f %s, worst %+8.3f %s at ", difference_rms(of), unit, of->worst,
                      unit);
        describe_worst_place(out, of);
    }
    buffer_putc(out, '\n');
}

void page_comparison(page *out, const digest *found) {
    page_markup(out, "<h2>Against the measurement</h2>\n<p class=\"quiet\">");
    describe_comparison(&out->words, found);
    page_words(out);
    page_markup(out, "</p>\n<div class=\"tables\"><table><tr><th><th>rms<th>Worst<th "
                     "class=\"left\">At\n");
    for (size_t kind = 0; kind < COMPARED_KINDS; kind++) {
        const difference *of = &found->compared->of[kind];
        const char *unit = loss_unit(compared_kinds[kind]);
        if (!loop_has(found, kind))
            continue;
        page_markup(out, "<tr><td class=\"left\">%s", loss_title(compared_kinds[kind]));
        if (!of->count) {
            page_markup(out, "<td class=\"left\" colspan=\"3\">" NOTHING_TO_COMPARE "\n");
            continue;
        }
        page_markup(out, "<td>%.3f %s<td>%+.3f %s<td class=\"left\">", difference_rms(of), unit,
                    of->worst, unit);
        describe_worst_place(&out->words, of);
        page_words(out);
    }
    page_markup(out, "</table></div>\n");
}

static void add_measured(plot *figure, const trace *curve, const char *colour, int dash,
                         const char *title) {
    polyline line;
    trace_line(curve, &line);
    plot_line(figure, &line, (line_style){colour, dash == 1 ? 1 : 1.6, dash, false}, title);
}

void plot_measurement(plot *figure, const digest *found, twl_loss loss) {
    const loss_traces *simulated = &found->traces[loss], *traces = &found->compared->traces[loss];
    if (simulated->count == 1) {
        add_measured(figure, &traces->own[0], "black", 1, "measured");
    } else if (simulated->count && found->realisations == 1) {
        for (size_t i = 0; i < simulated->count; i++) {
            char title[64];
            format_text(title, sizeof title, "measured %s",
                        column_title(table_column(found->table, simulated->columns[i])).text);
            add_measured(figure, &traces->own[i], palette[i], 2, title);
        }
    } else {
        add_measured(figure, &traces->worst, "black", 2, "measured worst");
        add_measured(figure, &traces->mean, "black", 1, "measured mean");
    }
}
