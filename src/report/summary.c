#include "report/summary.h"

#include "base/number.h"
#include "base/text.h"
#include "report/comparison_report.h"
#include "report/dsl/rate_report.h"
#include "report/station_report.h"

static json_t *json_of_segments(const loop *path, const loop_solution *solution) {
    json_t *segments = json_array();
    for (size_t i = 0; i < path->count; i++) {
        const loop_element *element = path->elements[i];
        const segment_record *record = &solution->records[i];
        if (!element->cut.cable)
            continue;
        json_t *levels = json_array();
        for (int level = 0; level < record->levels; level++)
            json_push(&levels,
                      json_pack("{s:I, s:I}", "sections", (json_int_t)record->sections[level],
                                "nodes", (json_int_t)record->nodes[level]));
        json_push(&segments,
                  json_pack("{s:s, s:o, s:f, s:I, s:f, s:s, s:s, s:o, s:i, s:I, s:o}", "key",
                            element->key, "cable", json_text(element->name), "length_m",
                            element->cut.length, "sections", (json_int_t)element->cut.count,
                            "section_m", cutting_section(&element->cut), "sampling",
                            element->cut.per_step == 1 ? "midpoint" : "fourth-order", "method",
                            record->doubled  ? "doubling"
                            : record->levels ? "blocks"
                                             : "direct",
                            "levels", levels, "retreats", record->retreats, "direct_sections",
                            (json_int_t)record->direct_sections, "estimated_error",
                            json_finite(record->estimated_error)));
    }
    return segments;
}

json_t *json_of_method(const study_case *one, const loop_solution *solution, const char *engine) {
    const size_t faded = first_underflow(solution);
    const solution_checks checks = check_solution(solution);
    return json_pack("{s:s, s:s, s:o, s:{s:o, s:o, s:I, s:o}}", "engine", engine, "kernel",
                     solution->kernel, "segments", json_of_segments(&one->path, solution), "checks",
                     "largest_power_out", json_finite(checks.power), "reciprocity",
                     json_finite(checks.reciprocity), "pivots_redone", (json_int_t)solution->redone,
                     "no_signal_from_hz",
                     json_finite(faded < one->path.points ? one->path.frequencies[faded] : NAN));
}

json_t *json_of_estimate(estimate value) {
    if (isnan(value.value))
        return json_null();
    return json_pack("{s:o, s:o, s:o}", "value", json_finite(value.value), "low",
                     json_finite(value.low), "high", json_finite(value.high));
}

static json_t *json_of_fit(const slope_fit *fit, const loss_column *column) {
    json_t *object = column ? json_pack("{s:i, s:i}", "victim", column->victim + 1, "disturber",
                                        column->disturber + 1)
                            : json_object();
    json_put(&object, "slopes", json_integer(fit->slopes));
    if (!fit->slopes)
        return object;
    json_put(&object, "a", json_finite(fit->a));
    json_put(&object, "b", json_finite(fit->b));
    json_put(&object, "break_hz", json_finite(fit->break_hz));
    json_put(&object, "band_hz", json_pack("[f, f]", fit->lowest, fit->highest));
    json_put(&object, "residual_db", json_finite(fit->residual_db));
    json_put(&object, "line_db_per_decade", json_finite(fit->line_slope));
    json_put(&object, "a_exponent", json_of_estimate(fit->exponents[0]));
    json_put(&object, "b_exponent", json_of_estimate(fit->exponents[1]));
    return object;
}

static json_t *json_of_fits(const digest *found) {
    const column_range range = table_range(found->table, TWL_ELFEXT);
    if (!range.count)
        return json_null();
    json_t *each = json_array();
    for (size_t i = 0; i < range.count; i++) {
        const loss_column column = table_column(found->table, range.first + i * range.step);
        json_push(&each, json_of_fit(&found->fits[i], &column));
    }
    return json_pack("{s:o, s:o}", "overall", json_of_fit(digest_overall_fit(found), NULL),
                     "combinations", each);
}

static json_t *json_of_unchecked(const study_case *one, const digest *found) {
    json_t *list = json_array();
    unchecked_part part;
    for (size_t next = 0; next_unchecked(&one->limits, &one->path, &found->margins, &next, &part);)
        json_push(&list, json_pack("{s:s, s:[f, f], s:s}", "quantity", loss_key(part.loss),
                                   "band_hz", part.start, part.stop, "reason", part.why));
    return list;
}

static json_t *json_of_need(const sweep_need *need) {
    if (!need->coarse)
        return json_null();
    return json_pack("{s:o, s:o, s:o}", "widest_step_hz", json_finite(need->widest),
                     "needed_step_hz", json_finite(need->step), "needed_points",
                     json_integer((json_int_t)fmin(need->points, 1e15)));
}

static json_t *json_of_excused(const study_case *one, const digest *found) {
    json_t *keys = json_array();
    for (twl_loss loss = TWL_IL; loss < LOSS_END; loss++)
        if (is_excused(&one->limits, &one->path, &found->margins, loss))
            json_push(&keys, json_text(loss_key(loss)));
    return keys;
}

static json_t *json_of_margins(const study_case *one, const digest *found) {
    if (!one->limits.title)
        return json_null();
    json_t *margins = json_object();
    for (twl_loss loss = TWL_IL; loss < LOSS_END; loss++) {
        const margin *worst = &found->margins.of[loss];
        if (margin_is_known(&found->margins, loss, &one->path))
            json_put(&margins, loss_key(loss),
                     json_pack("{s:b, s:o, s:f, s:s, s:s, s:I, s:f}", "passed",
                               !margin_fails(&one->limits, worst), "margin",
                               json_finite(worst->worst), "frequency_hz", worst->frequency,
                               "column",
                               loss == STATION_LOSS
                                   ? station_column_name(&one->path, worst->column).text
                                   : column_name(table_column(found->table, worst->column)).text,
                               "driven_from",
                               loss == STATION_LOSS    ? "station"
                               : worst->end == TWL_FAR ? "far"
                                                       : "near",
                               "realisation", (json_int_t)worst->realisation + 1, "share_beyond",
                               worst->beyond / worst->checked));
    }
    const judged_band band = band_judged(&one->limits, &one->path);
    return json_pack("{s:o, s:s, s:o, s:[f, f], s:o, s:I, s:o, s:o, s:o}", "title",
                     json_text(one->limits.title), "verdict", verdict_key(case_verdict(one, found)),
                     "coarse_sweep", json_of_need(&one->need), "band_hz", band.lowest, band.highest,
                     "not_checked", json_of_unchecked(one, found), "failing_realisations",
                     (json_int_t)found->margins.failing, "margins", margins, "excused",
                     json_of_excused(one, found), "source",
                     one->limits.source ? json_text(one->limits.source) : json_null());
}

json_t *json_of_case(const study_case *one, const digest *found, json_t *method) {
    json_t *root =
        json_pack("{s:s, s:o, s:I, s:I, s:i, s:I, s:f}", "version", TWL_VERSION, "title",
                  json_text(one->title), "seed", (json_int_t)one->seed, "realisations",
                  (json_int_t)one->realisations, "pairs", one->path.layout.pairs, "points",
                  (json_int_t)one->path.points, "length_m", loop_length(&one->path));
    if (root && json_object_update(root, method) != 0) {
        json_decref(root);
        return NULL;
    }
    json_put(&root, "fits", json_of_fits(found));
    if (one->path.station_count)
        json_put(&root, "stations", json_of_stations(&one->path, &found->stations));
    if (found->rates)
        json_put(&root, "dsl", json_of_rates(found->rates));
    if (found->compared)
        json_put(&root, "measurement", json_of_comparison(found));
    json_put(&root, "limits", json_of_margins(one, found));
    json_put(&root, "warnings", json_of_notes(&one->notes));
    json_put(&root, "config", json_of_setting(one->config));
    return root;
}

void describe_estimate(buffer *out, estimate value, double scale) {
    buffer_printf(out, "%.2f", scale * value.value);
    if (isfinite(value.high))
        buffer_printf(out, " ± %.2f", scale * (value.high - value.value));
}

void describe_fit(buffer *out, const slope_fit *fit) {
    if (!fit->slopes) {
        buffer_puts(
            out,
            "no fit, since too few frequencies have crosstalk that is there and weaker than 15 dB");
        return;
    }
    if (fit->slopes == 2)
        buffer_printf(out, "two slopes, with the break at %s",
                      si_rounded(fit->break_hz, "Hz").text);
    else
        buffer_printf(out, "one slope only, of %.1f dB per decade, and no break", fit->line_slope);
    buffer_printf(out, " (fitted from %s to %s; residual %.2f dB)",
                  si_rounded(fit->lowest, "Hz").text, si_rounded(fit->highest, "Hz").text,
                  fit->residual_db);
}

void describe_margin_place(buffer *out, const digest *found, const margin *worst) {
    if (worst == &found->margins.of[STATION_LOSS])
        buffer_printf(out, "station %s", station_column_title(found->path, worst->column).text);
    else
        buffer_printf(out, "%s, from the %s end",
                      column_title(table_column(found->table, worst->column)).text,
                      worst->end == TWL_FAR ? "far" : "near");
    if (found->realisations > 1)
        buffer_printf(out, ", realisation %zu", worst->realisation + 1);
    if (worst->beyond > 0)
        buffer_printf(out, "; %.3g%% of values are beyond", 100 * worst->beyond / worst->checked);
}

const char *case_status(const study_case *one, const digest *found) {
    return (const char *[]){"ok", "incomplete", "beyond-limits"}[case_verdict(one, found)];
}

void describe_verdict(buffer *out, const study_case *one, const digest *found) {
    const verdict result = case_verdict(one, found);
    buffer_puts(out, (const char *[]){"PASS", "INCOMPLETE", "FAIL"}[result]);
    buffer_puts(out, result == VERDICT_PASS && one->need.coarse ? " at the sweep's points only: "
                                                                : ": ");
    text_add_line(out, one->limits.title);
    const judged_band band = band_judged(&one->limits, &one->path);
    if (band.partial && band.lowest == band.highest)
        buffer_printf(out, ", judged at %s only", si_label(band.lowest, "Hz").text);
    else if (band.partial)
        buffer_printf(out, ", judged from %s to %s only", si_label(band.lowest, "Hz").text,
                      si_label(band.highest, "Hz").text);
    for (twl_loss loss = TWL_IL; loss < LOSS_END; loss++)
        if (is_excused(&one->limits, &one->path, &found->margins, loss))
            buffer_printf(out, "; %s is not judged under %g dB of IL", loss_title(loss),
                          least_il_judged(&one->limits, loss));
    if (one->limits.allowed > 0)
        buffer_printf(out, " (%g%% of values may lie beyond)", 100 * one->limits.allowed);
    else if (one->realisations > 1 && result != VERDICT_INCOMPLETE)
        buffer_printf(out, " (%zu of %zu realisations fail)", found->margins.failing,
                      one->realisations);
}

void describe_unchecked(buffer *out, const unchecked_part *part) {
    buffer_printf(out, "%s %s", part->start < part->stop ? "from" : "at",
                  si_label(part->start, "Hz").text);
    if (part->start < part->stop)
        buffer_printf(out, " to %s", si_label(part->stop, "Hz").text);
    buffer_printf(out, ", since %s", part->why);
}

void describe_loop(buffer *out, const study_case *one) {
    const loop *path = &one->path;
    size_t sections = 0;
    for (size_t i = 0; i < path->count; i++)
        sections += path->elements[i]->cut.count;
    buffer_printf(out, "%d pair%s", path->layout.pairs, path->layout.pairs > 1 ? "s" : "");
    if (sections)
        buffer_printf(out, ", %s in %zu section%s", si_label(loop_length(path), "m").text, sections,
                      sections > 1 ? "s" : "");
    buffer_printf(out, ", %zu frequenc%s, %g", path->points, path->points > 1 ? "ies" : "y",
                  path->ends[0].differential);
    if (path->ends[1].differential != path->ends[0].differential)
        buffer_printf(out, " and %g", path->ends[1].differential);
    buffer_puts(out, " ohm ends");
    if (one->realisations > 1)
        buffer_printf(out, ", %zu realisations", one->realisations);
}

static void add_table(buffer *out, const digest *found) {
    const size_t kinds = found->combinations ? SHOWN_KINDS : 1;
    buffer_printf(out, "\n  %12s  %10s%s\n", "frequency", "IL, dB",
                  kinds > 1 ? "  worst NEXT, dB  worst EL-FEXT, dB" : "");
    for (size_t row = 0; row < found->shown_count; row++) {
        buffer_printf(out, "  %12s",
                      si_label(found->path->frequencies[found->shown_points[row]], "Hz").text);
        for (size_t kind = 0; kind < kinds; kind++)
            buffer_printf(out, "  %*.2f", (int[]){10, 14, 17}[kind], found->shown[row][kind] + 0.0);
        buffer_putc(out, '\n');
    }
    if (found->realisations > 1)
        buffer_puts(out, "  (mean power over the realisations)\n");
}

static void add_fit(buffer *out, const slope_fit *fit) {
    buffer_puts(out, "\nEL-FEXT: ");
    describe_fit(out, fit);
    for (int term = 0; term < 2; term++) {
        if (isnan(fit->exponents[term].value))
            continue;
        buffer_printf(out, "\n  the %s term, fitted freely: ", term ? "f^4" : "f^2");
        describe_estimate(out, fit->exponents[term], 10);
        buffer_puts(out, " dB per decade");
    }
    buffer_putc(out, '\n');
}

void summary_text(buffer *out, const study_case *one, const digest *found) {
    text_add_line(out, one->title);
    buffer_puts(out, *one->title ? "\n" : "");
    describe_loop(out, one);
    buffer_putc(out, '\n');
    add_table(out, found);
    if (digest_overall_fit(found) && digest_overall_fit(found)->slopes)
        add_fit(out, digest_overall_fit(found));
    if (has_station_pairs(&one->path)) {
        buffer_puts(out, "\nStations: ");
        describe_worst_stations(out, &one->path, &found->stations, one->realisations);
        buffer_putc(out, '\n');
    }
    if (found->rates)
        rates_text(out, found->rates);
    if (found->compared)
        comparison_text(out, found);
    if (!one->limits.title)
        return;
    buffer_putc(out, '\n');
    describe_verdict(out, one, found);
    buffer_putc(out, '\n');
    for (twl_loss loss = TWL_IL; loss < LOSS_END; loss++) {
        const margin *worst = &found->margins.of[loss];
        if (!margin_is_known(&found->margins, loss, &one->path))
            continue;
        buffer_printf(out, "  %-8s %s  margin %7.2f %s at %s (", loss_title(loss),
                      margin_fails(&one->limits, worst) ? "FAIL" : "pass", worst->worst,
                      loss_unit(loss), si_label(worst->frequency, "Hz").text);
        describe_margin_place(out, found, worst);
        buffer_puts(out, ")\n");
    }
    unchecked_part part;
    for (size_t next = 0;
         next_unchecked(&one->limits, &one->path, &found->margins, &next, &part);) {
        buffer_printf(out, "  %-8s not checked ", loss_title(part.loss));
        describe_unchecked(out, &part);
        buffer_putc(out, '\n');
    }
}
