#include "batch/case_results.h"

#include "base/number.h"
#include "batch/record.h"
#include "batch/store/claims.h"
#include "report/case_page.h"
#include "report/summary.h"
#include "study/case_digest.h"

#include <string.h>

static bool has_page(const job *of) {
    return of->options.write & WRITE_REPORT && of->scenario->vary.cases <= MOST_CASE_PAGES;
}

twl_status start_digest(case_run *current, digest *found, twl_error *error) {
    return case_digest_start(&current->one, found,
                             has_page(current->of) || case_is_overlaid(current), error);
}

static twl_status claim_for_page(const char *name, void *context, twl_error *error) {
    path_text path;
    return case_run_claim(context, name, &path, error);
}

static twl_status write_page(case_run *current, const digest *found, twl_error *error) {
    path_text folder = path_format("%s/%s", current->of->kept.folder, current->prefix);
    folder.text[max_size(strlen(folder.text), 1) - 1] = '\0';
    study_case titled = current->one;
    buffer title = {0};
    titled.title = title_of_case(&title, current->of->scenario, current->index, current->one.title);
    const twl_status status =
        write_case_page(&(destination){folder.text, claim_for_page, current, NULL}, &titled, found,
                        &current->one.notes, error);
    buffer_free(&title);
    return status;
}

twl_status write_case_results(case_run *current, digest *found, json_t *method, twl_error *error) {
    digest_finish(found);
    const json_t *faded = json_object_get(json_object_get(method, "checks"), "no_signal_from_hz");
    if (json_is_number(faded))
        notes_add(&current->one.notes,
                  "at %s no signal gets through, or less than a double can hold (about 6000 dB), "
                  "so the loss is given as inf",
                  si_label(json_number_value(faded), "Hz").text);
    path_text path;
    TRY(case_run_claim(current, "summary.json", &path, error));
    output file;
    output_open(&file, "%s", path.text);
    json_to_buffer(&file.text, json_of_case(&current->one, found, method));
    TRY(output_close(&file, error));
    if (has_page(current->of))
        TRY(write_page(current, found, error));
    /* Ctrl-C also stops gnuplot, and a page without its plots is not finished. */
    if (!monitor_poll(&current->of->watch))
        return FAIL(error, TWL_CANCELLED, "cancelled");
    for (int folder = 0; folder < 3; folder++)
        store_remove_partials(&current->of->kept,
                              path_format("%s/%s%s", current->of->kept.folder, current->prefix,
                                          (const char *[]){"", "plots", "channels"}[folder])
                                  .text);
    TRY(claims_sync(&current->of->kept, current->owner, error));
    return save_record(current, found, error);
}
