#include "batch/batch_page.h"

#include "batch/case_results.h"
#include "batch/dsl/batch_rates.h"
#include "batch/record.h"
#include "report/dsl/rate_report.h"
#include "report/section_svg.h"

#include <string.h>

enum { LISTED_CASES = 200, LISTED_LAWS = 40 };

static twl_status claim(const char *name, void *context, twl_error *error) {
    return store_claim(context, "batch", name, error);
}

static void add_case_row(page *out, const job *of, size_t index, const bool *used) {
    const twl_scenario *scenario = of->scenario;
    json_t *record = load_record(of, index);
    const char *status = record_text(record, "status", "failed");
    page_markup(out, "<tr%s><td>", strcmp(status, "ok") == 0 ? "" : " class=\"fail\"");
    if (scenario->vary.cases <= MOST_CASE_PAGES && strcmp(status, "failed") != 0)
        page_markup(out, "<a href=\"case-%03zu/report.html\">%zu</a>", index + 1, index + 1);
    else
        page_markup(out, "%zu", index + 1);
    arena memory = {0};
    for (size_t i = 0; i < scenario->vary.count; i++) {
        const char *value = vary_label(&memory, &scenario->vary.axes[i], index);
        page_markup(out, "<td class=\"left\">");
        page_text(out, value ? value : "");
    }
    arena_free(&memory);
    for (size_t i = 0; i < HEADLINES; i++)
        if (used[i])
            page_number(out, headlines[i].format,
                        headline_value(record, headlines[i].key) * headlines[i].scale);
    for (size_t i = 0; scenario->has_rates && i < DSL_CONDITIONS; i++)
        page_number(out, "%.1f", recorded_rate(record, i));
    page_markup(out, "<td class=\"left\">");
    page_text(out, record_text(record, "message", status));
    page_markup(out, "\n");
    json_decref(record);
}

static void add_cases(page *out, const job *of) {
    const vary_plan *vary = &of->scenario->vary;
    const size_t listed = min_size(vary->cases, LISTED_CASES);
    bool used[HEADLINES] = {false};
    for (size_t index = 0; index < listed; index++) {
        json_t *record = load_record(of, index);
        for (size_t i = 1; i < HEADLINES; i++)
            used[i] |= !isnan(headline_value(record, headlines[i].key));
        json_decref(record);
    }
    page_markup(out, "<div class=\"tables\"><table><tr><th>Case");
    for (size_t i = 0; i < vary->count; i++) {
        page_markup(out, "<th class=\"left\">");
        page_text(out, vary->axes[i].key);
    }
    for (size_t i = 0; i < HEADLINES; i++)
        if (used[i])
            page_markup(out, "<th>%s", headlines[i].heading);
    for (size_t i = 0; of->scenario->has_rates && i < DSL_CONDITIONS; i++)
        page_markup(out, "<th>Mean down,<br>%s,<br>Mbit/s", condition_titles[i]);
    page_markup(out, "<th class=\"left\">Status\n");
    for (size_t index = 0; index < listed; index++)
        add_case_row(out, of, index, used);
    page_markup(
        out,
        "</table></div>\n<p class=\"quiet\">Losses are the worst pair's at the top of the "
        "sweep%s.%s%s</p>\n",
        of->scenario->units > (double)vary->cases ? ", as mean power over the realisations" : "",
        used[5] || used[6] ? " The coupled power of EL-FEXT is fitted to a·f² + b·f⁴, with f in Hz."
                           : "",
        listed < vary->cases ? " cases.csv has the rest of the cases." : "");
}

static void add_overlay(page *out, const job *of, twl_loss loss) {
    const twl_scenario *scenario = of->scenario;
    plot figure = {0};
    double ends[2] = {INFINITY, 0};
    for (size_t index = 0; index < scenario->vary.cases; index++) {
        const size_t position = overlay_position(scenario, index);
        json_t *record = position < OVERLAID_CASES ? load_record(of, index) : NULL;
        const json_t *points = json_object_get(json_object_get(record, "curves"), loss_key(loss));
        if (json_array_size(points)) {
            polyline line = {.count = min_size(json_array_size(points), COUNT_OF(line.f))};
            for (size_t k = 0; k < line.count; k++) {
                line.f[k] = json_number_value(json_array_get(json_array_get(points, k), 0));
                line.y[k] = json_number_value(json_array_get(json_array_get(points, k), 1));
            }
            ends[0] = fmin(ends[0], line.f[0]);
            ends[1] = fmax(ends[1], line.f[line.count - 1]);
            buffer_printf(&out->words, "%zu: ", index + 1);
            describe_case(&out->words, scenario, index, false);
            plot_line(&figure, &line,
                      (line_style){palette[position % PALETTE_COLOURS], 1.6,
                                   1 + (int)(position / PALETTE_COLOURS), false},
                      buffer_text(&out->words));
            buffer_clear(&out->words);
        }
        json_decref(record);
    }
    const frequency_axis axis = axis_of_sweep(ends, 2);
    page_plot(out, &figure, loss, &axis, loss_kinds[loss].caption);
}

twl_status write_batch_page(overview *all, twl_error *error) {
    const job *of = all->of;
    const twl_scenario *scenario = of->scenario;
    const setting *title = setting_get(scenario->config, "title");
    const destination to = {of->kept.folder, claim, (void *)&of->kept, NULL};
    const bool long_table = scenario->vary.cases > MOST_CASE_PAGES;
    page out;
    page_start(&out, &to, title ? title->text : "", error);
    page_markup(&out, "<p class=\"verdict%s\">",
                all->outcome->unfinished || all->outcome->beyond_limits ? " fail"
                : all->coarse                                           ? ""
                                                                        : " pass");
    describe_counts(&out.html, all);
    page_markup(&out, "</p>\n");
    page_warnings(&out, &all->notes);
    if (!long_table)
        add_cases(&out, of);
    for (size_t i = 0; i < min_size(law_count(all), LISTED_LAWS); i++) {
        page_markup(&out, "<p>");
        describe_law(&out.words, scenario, law_at(all, i));
        page_words(&out);
        page_markup(&out, ".</p>\n");
    }
    if (scenario->has_rates)
        page_reach(&out, of);
    page_markup(&out, "<h2>%s",
                scenario->units > (double)scenario->vary.cases ? "Mean power of each case"
                                                               : "The worst pair of each case");
    if (scenario->vary.cases > OVERLAID_CASES)
        page_markup(&out, ", for %d cases spread over the %zu", OVERLAID_CASES,
                    scenario->vary.cases);
    page_markup(&out, "</h2>\n<div class=\"plots\">\n");
    for (size_t i = 0; i < OVERLAID_KINDS; i++)
        add_overlay(&out, of, overlaid_kinds[i]);
    page_markup(&out, "</div>\n");
    if (long_table) {
        page_markup(&out, "<h2>Cases</h2>\n");
        add_cases(&out, of);
    }
    return page_finish(&out, scenario->config, &all->outcome->notes);
}
