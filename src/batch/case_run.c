/* The case in hand, and the record that says what became of it. */
#include "batch/job.h"

#include "base/number.h"
#include "batch/store/claims.h"
#include "batch/store/inventory.h"
#include "report/case_page.h"
#include "report/summary.h"

#include <string.h>

const twl_loss overlaid_kinds[OVERLAID_KINDS] = {TWL_IL, TWL_RL, TWL_NEXT, TWL_FEXT, TWL_ELFEXT};

void case_run_clear(case_run *at) {
    pool_give_back(&at->of->pool, &at->one);
    case_free(&at->one);
    json_decref(at->files);
    at->files = NULL;
    at->loaded = false;
}

twl_status case_run_load(case_run *at, size_t case_index, twl_error *error) {
    if (at->loaded && at->index == case_index)
        return TWL_OK;
    case_run_clear(at);
    at->index = case_index;
    format_text(at->owner, sizeof at->owner, "%zu", case_index + 1);
    at->prefix[0] = '\0';
    if (scenario_varies(at->of->scenario))
        format_text(at->prefix, sizeof at->prefix, "case-%03zu/", case_index + 1);
    TRY(scenario_case(at->of->scenario, case_index, &at->one, error));
    at->revision = case_revision(&at->one);
    TRY(pool_prepare_case(&at->of->pool, &at->one, at->of->options.engine,
                          &(cable_effort){at->threads, &at->of->watch}, error));
    at->loaded = true;
    return TWL_OK;
}

twl_status case_run_claim_for(case_run *at, const char *owner, const char *name, path_text *path,
                              twl_error *error) {
    const path_text relative = path_format("%s%s", at->prefix, name);
    *path = path_format("%s/%s", at->of->kept.folder, relative.text);
    json_put(&at->files, relative.text, json_null());
    return store_claim(&at->of->kept, owner, relative.text, error);
}

twl_status case_run_claim(case_run *at, const char *name, path_text *path, twl_error *error) {
    return case_run_claim_for(at, at->owner, name, path, error);
}

void case_run_start_inventory(case_run *at) {
    json_decref(at->files);
    at->files = json_object();
}

twl_status case_run_vouch(case_run *at, unsigned written, json_t **stored, twl_error *error) {
    const twl_status status = inventory_take(&at->of->kept, at->files, error);
    json_put(stored, "written", json_integer(written));
    json_put(stored, "revision", json_integer((json_int_t)at->revision));
    json_put(stored, "files", status == TWL_OK ? json_incref(at->files) : NULL);
    return status;
}

size_t overlay_position(const twl_scenario *scenario, size_t case_index) {
    const size_t cases = scenario->vary.cases, shown = min_size(cases, OVERLAID_CASES);
    for (size_t position = 0; position < shown && scenario_varies(scenario); position++)
        if (position * (cases - 1) / max_size(shown - 1, 1) == case_index)
            return position;
    return OVERLAID_CASES;
}

static bool has_page(const job *of) {
    return of->options.write & WRITE_REPORT && of->scenario->vary.cases <= MOST_CASE_PAGES;
}

static bool is_overlaid(const case_run *at) {
    return at->of->options.write & WRITE_REPORT &&
           overlay_position(at->of->scenario, at->index) < OVERLAID_CASES;
}

twl_status start_digest(const case_run *at, digest *found, twl_error *error) {
    return digest_start(found, &at->one.path, at->one.realisations, at->one.band,
                        has_page(at->of) || is_overlaid(at), error);
}

static twl_status claim_for_page(const char *name, void *context, twl_error *error) {
    path_text path;
    return case_run_claim(context, name, &path, error);
}

static twl_status write_page(case_run *at, const digest *found, twl_error *error) {
    path_text folder = path_format("%s/%s", at->of->kept.folder, at->prefix);
    folder.text[max_size(strlen(folder.text), 1) - 1] = '\0';
    study_case titled = at->one;
    buffer title = {0};
    if (*at->prefix) {
        buffer_printf(&title, "%s%scase %zu: ", at->one.title, *at->one.title ? ", " : "",
                      at->index + 1);
        describe_case(&title, at->of->scenario, at->index, true);
        titled.title = buffer_text(&title);
    }
    const twl_status status = write_case_page(&(destination){folder.text, claim_for_page, at},
                                              &titled, found, &at->one.notes, error);
    buffer_free(&title);
    return status;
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
    for (twl_loss loss = TWL_IL; loss <= TWL_ACRF; loss++)
        if (found->margins.of[loss].checked > 0 && loss != TWL_DELAY)
            least = fmin(least, found->margins.of[loss].worst);
    const double *top = found->shown[found->shown_count - 1];
    return json_pack("{s:f, s:f, s:o, s:o, s:o, s:o, s:o, s:o, s:o}", "length_m",
                     loop_length(&one->path), "top_frequency_hz", found->axis.highest, "il_db",
                     json_extended(top[0]), "next_db", json_extended(top[1]), "elfext_db",
                     json_extended(top[2]), "fit_a", json_extended(fit->a > 0 ? fit->a : NAN),
                     "fit_b", json_extended(fit->b > 0 ? fit->b : NAN), "break_hz",
                     json_extended(fit->break_hz), "margin_db", json_extended(least));
}

static twl_status save_record(case_run *at, const digest *found, twl_error *error) {
    json_t *record =
        json_pack("{s:s, s:o, s:o}", "status", case_status(&at->one, found), "headline",
                  json_of_headline(&at->one, found), "warnings", json_of_notes(&at->one.notes));
    if (is_overlaid(at))
        json_put(&record, "curves", json_of_overlay(found));
    if (!*at->prefix) {
        buffer text = {0};
        summary_text(&text, &at->one, found);
        json_put(&record, "text", text.failed ? NULL : json_string(buffer_text(&text)));
        buffer_free(&text);
    }
    TRY(case_run_vouch(at, at->of->options.write, &record, error));
    TRY(store_save(&at->of->kept, path_format("%s.record", at->owner).text, record_sealed(record),
                   error));
    return store_sync(&at->of->kept, record_path(at->of, at->index).text, error);
}

twl_status write_case_results(case_run *at, digest *found, json_t *method, twl_error *error) {
    digest_finish(found);
    const json_t *faded = json_object_get(json_object_get(method, "checks"), "no_signal_from_hz");
    if (json_is_number(faded))
        notes_add(&at->one.notes,
                  "at %s no signal gets through, or less than a double can hold (about 6000 dB), "
                  "so the loss is given as inf",
                  si_label(json_number_value(faded), "Hz").text);
    path_text path;
    TRY(case_run_claim(at, "summary.json", &path, error));
    output file;
    output_open(&file, "%s", path.text);
    json_to_buffer(&file.text, json_of_case(&at->one, found, method));
    TRY(output_close(&file, error));
    if (has_page(at->of))
        TRY(write_page(at, found, error));
    /* Ctrl-C also stops gnuplot, and a page without its plots is not finished. */
    if (!monitor_poll(&at->of->watch))
        return FAIL(error, TWL_CANCELLED, "cancelled");
    for (int folder = 0; folder < 3; folder++)
        store_remove_partials(&at->of->kept,
                              path_format("%s/%s%s", at->of->kept.folder, at->prefix,
                                          (const char *[]){"", "plots", "channels"}[folder])
                                  .text);
    TRY(claims_sync(&at->of->kept, at->owner, error));
    return save_record(at, found, error);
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
