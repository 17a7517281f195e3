#include "batch/record.h"

#include "batch/store/inventory.h"
#include "report/dsl/rate_report.h"
#include "report/summary.h"

const twl_loss overlaid_kinds[OVERLAID_KINDS] = {TWL_IL, TWL_RL, TWL_NEXT, TWL_FEXT, TWL_ELFEXT};

size_t overlay_position(const twl_scenario *scenario, size_t case_index) {
    const size_t cases = scenario->vary.cases, shown = min_size(cases, OVERLAID_CASES);
    for (size_t position = 0; position < shown && scenario_varies(scenario); position++)
        if (position * (cases - 1) / max_size(shown - 1, 1) == case_index)
            return position;
    return OVERLAID_CASES;
}

bool case_is_overlaid(const case_run *current) {
    return current->of->options.write & WRITE_REPORT &&
           overlay_position(current->of->scenario, current->index) < OVERLAID_CASES;
}

static json_t *json_of_overlay(const digest *found) {
    json_t *curves = json_object();
    for (size_t i = 0; i < OVERLAID_KINDS; i++) {
        const loss_traces *traces = &found->traces[overlaid_kinds[i]];
        polyline line;
        trace_line(found->realisations > 1 ? &traces->mean : &traces->worst, &line);
        json_t *points = json_array();
        for (size_t k = 0; k < line.count; k++)
            json_push(&points, json_pack("[f, f]", line.f[k], line.y[k]));
        json_put(&curves, loss_key(overlaid_kinds[i]), points);
    }
    return curves;
}

static json_t *json_of_headline(const study_case *one, const digest *found) {
    const slope_fit *fit = digest_overall_fit(found), none = {.break_hz = NAN};
    fit = fit ? fit : &none;
    double least = NAN;
    for (twl_loss loss = TWL_IL; loss < LOSS_END; loss++)
        if (found->margins.of[loss].checked > 0 && !loss_is_time(loss))
            least = fmin(least, found->margins.of[loss].worst);
    const double *top = found->shown[found->shown_count - 1];
    return json_pack("{s:f, s:f, s:o, s:o, s:o, s:o, s:o, s:o, s:o}", "length_m",
                     loop_length(&one->path), "top_frequency_hz", found->axis.highest, "il_db",
                     json_extended(top[0]), "next_db", json_extended(top[1]), "elfext_db",
                     json_extended(top[2]), "fit_a", json_extended(fit->a > 0 ? fit->a : NAN),
                     "fit_b", json_extended(fit->b > 0 ? fit->b : NAN), "break_hz",
                     json_extended(fit->break_hz), "margin_db", json_extended(least));
}

twl_status save_record(case_run *current, const digest *found, twl_error *error) {
    json_t *record = json_pack("{s:s, s:o, s:o}", "status", case_status(&current->one, found),
                               "headline", json_of_headline(&current->one, found), "warnings",
                               json_of_notes(&current->one.notes));
    if (found->rates)
        json_put(&record, "rates", json_of_headline_rates(found->rates));
    if (case_is_overlaid(current))
        json_put(&record, "curves", json_of_overlay(found));
    if (!*current->prefix) {
        buffer text = {0};
        summary_text(&text, &current->one, found);
        json_put(&record, "text", text.failed ? NULL : json_string(buffer_text(&text)));
        buffer_free(&text);
    }
    TRY(case_run_vouch(current, current->of->options.write, &record, error));
    TRY(store_save(&current->of->kept, path_format("%s.record", current->owner).text,
                   record_sealed(record), error));
    return store_sync(&current->of->kept, record_path(current->of, current->index).text, error);
}

json_t *load_record(const job *of, size_t case_index) {
    return store_load(&of->kept, path_format("%zu.record", case_index + 1).text);
}

twl_status record_failure(const job *of, size_t case_index, const char *message, twl_error *error) {
    return store_save(&of->kept, path_format("%zu.record", case_index + 1).text,
                      json_pack("{s:s, s:o}", "status", "failed", "message", json_text(message)),
                      error);
}

path_text record_path(const job *of, size_t case_index) {
    return path_format("%s/%zu.record", of->kept.hidden.text, case_index + 1);
}
