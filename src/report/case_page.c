#include "report/case_page.h"

#include "base/number.h"
#include "base/text.h"
#include "report/comparison_report.h"
#include "report/dsl/rate_report.h"
#include "report/heat_map.h"
#include "report/loop_svg.h"
#include "report/section_svg.h"
#include "report/station_report.h"
#include "report/summary.h"

enum { LISTED_FITS = 12, DRAWN_CABLES = 4 };

static void add_margins(page *out, const study_case *one, const digest *found) {
    page_markup(
        out,
        "<table><tr><th class=\"left\">Limit<th><th>Worst margin<th>At<th class=\"left\">Where\n");
    for (twl_loss loss = TWL_IL; loss < LOSS_END; loss++) {
        const margin *worst = &found->margins.of[loss];
        if (!margin_is_known(&found->margins, loss, &one->path))
            continue;
        const bool fails = margin_fails(&one->limits, worst);
        page_markup(out, "<tr%s><td class=\"left\">%s<td>%s", fails ? " class=\"fail\"" : "",
                    loss_title(loss), fails ? "<b>FAIL</b>" : "pass");
        page_number(out, loss_is_time(loss) ? "%.1f ns" : "%.2f dB", worst->worst);
        page_markup(out, "<td>%s<td class=\"left\">", si_rounded(worst->frequency, "Hz").text);
        describe_margin_place(&out->words, found, worst);
        page_words(out);
    }
    unchecked_part part;
    for (size_t next = 0;
         next_unchecked(&one->limits, &one->path, &found->margins, &next, &part);) {
        page_markup(out,
                    "<tr class=\"fail\"><td class=\"left\">%s<td><b>not checked</b><td "
                    "class=\"left\" colspan=\"3\">",
                    loss_title(part.loss));
        describe_unchecked(&out->words, &part);
        page_words(out);
    }
    page_markup(out, "</table>\n");
}

static void add_key_figures(page *out, const study_case *one, const digest *found) {
    page_markup(out, "<p class=\"quiet\">");
    describe_loop(&out->words, one);
    page_words(out);
    page_markup(out, "</p>\n");
    if (one->limits.title) {
        const bool passed = case_verdict(one, found) == VERDICT_PASS;
        page_markup(out, "<p class=\"verdict%s\">",
                    !passed            ? " fail"
                    : one->need.coarse ? ""
                                       : " pass");
        describe_verdict(&out->words, one, found);
        page_words(out);
        page_markup(out, "</p>\n");
    }
    if (one->limits.source) {
        page_markup(out, "<p class=\"quiet\">Source of the limits: ");
        text_add_line(&out->words, one->limits.source);
        page_words(out);
        page_markup(out, "</p>\n");
    }
    page_warnings(out, &one->notes);
    page_markup(out, "<div class=\"tables\"><table><tr><th>%s<th>IL, dB%s\n",
                found->realisations > 1 ? "Mean power at" : "Frequency",
                found->combinations ? "<th>Worst<br>NEXT, dB<th>Worst<br>EL-FEXT, dB" : "");
    for (size_t row = 0; row < found->shown_count; row++) {
        page_markup(out, "<tr><td>%s",
                    si_label(one->path.frequencies[found->shown_points[row]], "Hz").text);
        for (size_t kind = 0; kind < (found->combinations ? SHOWN_KINDS : 1); kind++)
            page_number(out, "%.2f", found->shown[row][kind]);
    }
    page_markup(out, "</table>\n");
    if (one->limits.title)
        add_margins(out, one, found);
    page_markup(out, "</div>\n");
    if (digest_overall_fit(found)) {
        page_markup(out, "<p><b>EL-FEXT:</b> ");
        describe_fit(&out->words, digest_overall_fit(found));
        page_words(out);
        page_markup(out, ".</p>\n");
    }
}

static void add_loop(page *out, const loop *path) {
    buffer svg = {0};
    loop_svg(&svg, path);
    page_markup(out, "<h2>The loop</h2>\n");
    page_drawing(out, &svg, "loop", "Its elements on their pairs, not to scale");
}

static void add_trace(plot *figure, const trace *curve, line_style style, const char *title) {
    polyline line;
    trace_line(curve, &line);
    plot_line(figure, &line, style, title);
}

static void add_curves(plot *figure, const digest *found, twl_loss loss) {
    const loss_traces *traces = &found->traces[loss];
    const bool ensemble = found->realisations > 1;
    if (!ensemble && traces->count) {
        /* Ever thinner, so that curves which coincide all stay in sight. */
        for (size_t i = 0; i < traces->count; i++)
            add_trace(figure, &traces->own[i],
                      (line_style){palette[i], traces->count == 2 && !i ? 2.6 : 1.3, 1, false},
                      column_title(table_column(found->table, traces->columns[i])).text);
        return;
    }
    plot_band(figure, &traces->worst, &traces->best,
              ensemble                                     ? "1% to 99%"
              : loss_kinds[loss].scope == EACH_COMBINATION ? "all combinations"
                                                           : "all pairs");
    if (ensemble && traces->count)
        add_trace(figure, &traces->own[0], (line_style){"#888888", 0.8, 1, false},
                  "first realisation");
    add_trace(figure, &traces->worst, (line_style){palette[1], 1.3, 1, false},
              ensemble ? "worst 1%" : "worst");
    add_trace(figure, &traces->mean, (line_style){palette[0], 2, 1, false},
              loss_is_time(loss) ? "mean" : "mean power");
}

static void add_limit(plot *figure, const study_case *one, const frequency_axis *axis,
                      twl_loss loss) {
    polyline line = {0};
    for (size_t i = 0; i <= TRACE_BINS; i++) {
        const double share = (double)i / TRACE_BINS;
        line.f[line.count] = axis->logarithmic
                                 ? axis->lowest * pow(axis->highest / axis->lowest, share)
                                 : axis->lowest + share * (axis->highest - axis->lowest);
        line.y[line.count] = limit_at(&one->limits, loss, line.f[line.count],
                                      loop_length(&one->path), one->path.layout.pairs);
        if (!isnan(line.y[line.count]))
            line.count++;
    }
    plot_line(figure, &line, (line_style){"black", 2, 2, false}, "limit");
}

static void add_asymptotes(plot *figure, const slope_fit *fit) {
    for (int term = 0; fit && term < 2; term++) {
        const double factor = term ? fit->b : fit->a;
        const double from =
            term && fit->slopes == 2 ? fmax(fit->lowest, fit->break_hz / 4) : fit->lowest;
        polyline line = {0};
        for (; factor > 0 && line.count <= 32; line.count++) {
            line.f[line.count] = from * pow(fit->highest / from, (double)line.count / 32);
            line.y[line.count] = -10 * log10(factor) - (term ? 40 : 20) * log10(line.f[line.count]);
        }
        plot_line(figure, &line, (line_style){"#333333", 1.4, term ? 4 : 3, true},
                  term ? "fit, 40 dB/decade" : "fit, 20 dB/decade");
    }
}

static void add_plot(page *out, const study_case *one, const digest *found, twl_loss loss) {
    plot figure = {0};
    add_curves(&figure, found, loss);
    if (found->compared)
        plot_measurement(&figure, found, loss);
    if (figure.ranged)
        add_limit(&figure, one, &found->axis, loss);
    if (loss == TWL_ELFEXT)
        add_asymptotes(&figure, digest_overall_fit(found));
    page_plot(out, &figure, loss, &found->axis, loss_kinds[loss].caption);
}

/* The usual kinds, and then any other that has a limit or is compared with a measurement. */
static void add_plots(page *out, const study_case *one, const digest *found) {
    static const twl_loss usual[] = {TWL_IL,     TWL_RL,  TWL_NEXT, TWL_FEXT,
                                     TWL_ELFEXT, TWL_TCL, TWL_TCTL};
    bool drawn[COLUMN_KINDS] = {false};
    page_markup(out, "<h2>Losses, driven from the near end</h2>\n<div class=\"plots\">\n");
    for (size_t i = 0; i < COUNT_OF(usual); i++) {
        add_plot(out, one, found, usual[i]);
        drawn[usual[i]] = true;
    }
    for (int loss = 0; loss < COLUMN_KINDS; loss++)
        if (!drawn[loss] &&
            (found->margins.of[loss].checked > 0 || (found->compared && loss == TWL_DELAY)))
            add_plot(out, one, found, (twl_loss)loss);
    page_markup(out, "</div>\n");
}

static void add_stations(page *out, const study_case *one, const digest *found) {
    page_markup(out, "<h2>Stations</h2>\n<p><b>Loss:</b> ");
    describe_worst_stations(&out->words, &one->path, &found->stations, found->realisations);
    page_words(out);
    page_markup(out, ".</p>\n<div class=\"plots\">\n");
    plot figure = {0};
    plot_stations(&figure, &one->path, &found->stations);
    if (figure.ranged)
        add_limit(&figure, one, &found->axis, STATION_LOSS);
    page_plot(out, &figure, STATION_LOSS, &found->axis,
              found->realisations > 1 ? "Loss between stations, in the first realisation"
                                      : loss_kinds[STATION_LOSS].caption);
    page_markup(out, "</div>\n");
}

static void add_drawings(page *out, const study_case *one, const digest *found) {
    const size_t before = out->html.length;
    char name[32], caption[256];
    page_markup(out, "<h2>The cable</h2>\n<div class=\"plots\">\n");
    const size_t empty = out->html.length;
    for (size_t map = 0; map < HEAT_KINDS && found->table.pairs > 2; map++) {
        buffer svg = {0};
        heat_map_svg(&svg, found->table.pairs, found->heat + map * found->combinations,
                     found->heat_points);
        format_text(name, sizeof name, "%s-map", loss_key(shown_kinds[1 + map]));
        format_text(caption, sizeof caption, "%s from pair to pair, mean power from %s up",
                    loss_title(shown_kinds[1 + map]),
                    si_rounded(found->axis.highest / 2, "Hz").text);
        page_drawing(out, &svg, name, caption);
    }
    const cable *drawn[DRAWN_CABLES];
    for (size_t i = 0, count = 0; i < one->path.count && count < DRAWN_CABLES; i++) {
        const cable *of = one->path.elements[i]->cut.cable;
        bool wanted = of && of->model->draw;
        for (size_t k = 0; k < count; k++)
            wanted &= drawn[k] != of;
        if (!wanted)
            continue;
        buffer svg = {0};
        section_svg(&svg, drawn[count++] = of, 0);
        format_text(name, sizeof name, count > 1 ? "cross-section-%zu" : "cross-section", count);
        format_text(caption, sizeof caption, "Cross-section of %s", one->path.elements[i]->name);
        page_drawing(out, &svg, name, caption);
    }
    if (out->html.length == empty)
        out->html.length = before;
    else
        page_markup(out, "</div>\n");
}

static void add_fit_row(page *out, const char *name, const slope_fit *fit, bool ensemble) {
    page_markup(out, "<tr><td class=\"left\">%s", name);
    if (!fit->slopes) {
        page_markup(out, "<td class=\"left\" colspan=\"5\">no fit\n");
        return;
    }
    page_number(out, "%.3e", fit->a > 0 ? fit->a : NAN);
    page_number(out, "%.3e", fit->b > 0 ? fit->b : NAN);
    page_markup(out, "<td>%s<td>%s to %s",
                fit->slopes == 2 ? si_rounded(fit->break_hz, "Hz").text : "one slope",
                si_rounded(fit->lowest, "Hz").text, si_rounded(fit->highest, "Hz").text);
    page_number(out, "%.2f dB", fit->residual_db);
    for (int term = 0; ensemble && term < 2; term++) {
        page_markup(out, "<td>%s", isnan(fit->exponents[term].value) ? "–" : "");
        if (!isnan(fit->exponents[term].value))
            describe_estimate(&out->html, fit->exponents[term], 1);
    }
    page_markup(out, "\n");
}

static void add_fits(page *out, const digest *found) {
    const bool ensemble = found->realisations > 1;
    const column_range range = table_range(found->table, TWL_ELFEXT);
    page_markup(out,
                "<h2>Fit of the coupled power to a·f² + b·f⁴, with f in Hz</h2>\n<div "
                "class=\"tables\"><table><tr><th "
                "class=\"left\">Pairs<th>a<th>b<th>Break<th>Band<th>Residual%s\n",
                ensemble ? "<th>Free exponent<br>of a (95%)<th>Free exponent<br>of b (95%)" : "");
    add_fit_row(out, "mean of all", digest_overall_fit(found), ensemble);
    for (size_t i = 0; range.count <= LISTED_FITS && i < range.count; i++)
        add_fit_row(out,
                    column_title(table_column(found->table, range.first + i * range.step)).text,
                    &found->fits[i], ensemble);
    page_markup(out, "</table></div>\n");
    if (range.count > LISTED_FITS)
        page_markup(
            out,
            "<p class=\"quiet\">summary.json has the fit of each of the %zu combinations.</p>\n",
            range.count);
}

twl_status write_case_page(const destination *to, const study_case *one, const digest *found,
                           note_list *notes, twl_error *error) {
    page out;
    page_start(&out, to, one->title, error);
    add_key_figures(&out, one, found);
    if (found->compared)
        page_comparison(&out, found);
    if (found->rates)
        page_rates(&out, found->rates);
    add_loop(&out, &one->path);
    if (has_station_pairs(&one->path))
        add_stations(&out, one, found);
    add_plots(&out, one, found);
    if (found->combinations)
        add_fits(&out, found);
    add_drawings(&out, one, found);
    return page_finish(&out, one->config, notes);
}
