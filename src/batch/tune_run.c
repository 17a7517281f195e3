/* A tuning into a folder: the search, its two files, and the run of the tuned config. */
#include "base/file.h"
#include "batch/job.h"
#include "report/tune_report.h"
#include "study/tune/tune.h"

#include <string.h>

static bool reads_file(const void *scenario, const char *path) {
    return sources_have_network(&((const twl_scenario *)scenario)->sources, path);
}

/* As a run of this config would, and before the search, so that no refusal comes after it. */
static twl_status take_folder(store *kept, const char *folder, const twl_scenario *scenario,
                              const twl_options *options, twl_error *error) {
    const store_request request = {.fingerprint = scenario->identity,
                                   .identity = scenario->identity,
                                   .single = true,
                                   .force = options->force,
                                   .sync_each = true,
                                   .access = ACCESS_SOLE,
                                   .reads = reads_file,
                                   .job = scenario};
    return store_open(kept, folder, &request, error);
}

static twl_status write_findings(tuning *work, const tune_findings *found, bool finished,
                                 const char *folder, twl_error *error) {
    output file;
    output_open(&file, "%s/tuned.cfg", folder);
    buffer_printf(&file.text, "# From `twistline tune`%s. tune.json says which values it chose.\n",
                  finished ? "" : ", which was stopped before its end");
    TRY(output_finish(&file, tuning_print_config(work, folder, &file.text, error), error));
    output_open(&file, "%s/tune.json", folder);
    tune_json(&file.text, work, found, finished);
    return output_close(&file, error);
}

static int report_progress(double fraction, void *context) {
    const twl_options *options = context;
    return options->progress(SEARCH_SHARE + (1 - SEARCH_SHARE) * fraction, options->user);
}

static const char *without_place(const char *note) {
    const char *end = strstr(note, ": ");
    return end ? end : note;
}

/* Those that the config as given had too have been shown, at its own lines. */
static void add_new_notes(note_list *notes, const note_list *tuned, const note_list *given) {
    for (size_t i = 0; i < tuned->count; i++) {
        bool known = false;
        for (size_t k = 0; k < given->count; k++)
            known |= strcmp(without_place(tuned->items[i]), without_place(given->items[k])) == 0;
        if (!known)
            notes_add(notes, "%s", tuned->items[i]);
    }
}

/* The results count as those of the config as given, and use the cables that the search solved. */
static twl_status run_tuned(const twl_scenario *given, const char *folder, twl_options *options,
                            twl_outcome **outcome, twl_error *error) {
    twl_scenario *tuned;
    TRY(twl_scenario_load(path_format("%s/tuned.cfg", folder).text, NULL, &tuned, error));
    twl_scenario shared = *tuned;
    shared.identity = given->identity;
    shared.cables = given->cables;
    twl_options rest = *options;
    twl_options_on_progress(&rest, options->progress ? report_progress : NULL, options);
    const twl_status status = twl_run(&shared, folder, &rest, outcome, error);
    if (status == TWL_OK)
        add_new_notes(&(*outcome)->notes, &tuned->notes, &given->notes);
    twl_scenario_free(tuned);
    return status;
}

static twl_status add_findings(twl_outcome *outcome, const tuning *work, const tune_findings *found,
                               const char *folder, twl_error *error) {
    buffer text = {0};
    tune_text(&text, work, found);
    buffer_puts(&text, buffer_text(&outcome->text));
    buffer_printf(&text, "The tuned config is %s/tuned.cfg\n", folder);
    buffer_free(&outcome->text);
    outcome->text = text;
    notes_merge(&outcome->notes, &found->notes);
    outcome->beyond_limits = max_size(outcome->beyond_limits, found->missed);
    return text.failed || outcome->notes.failed ? FAIL_MEMORY(error) : TWL_OK;
}

static twl_status search_and_write(tuning *work, tune_findings *found, const char *folder,
                                   twl_error *error) {
    const twl_status status = tuning_search(work, found);
    if (status != TWL_OK && status != TWL_CANCELLED)
        return status;
    if (status == TWL_OK)
        tune_note_misses(work, found);
    TRY(write_findings(work, found, status == TWL_OK, folder, error));
    return status;
}

twl_status twl_tune(const twl_scenario *scenario, const char *folder, const twl_options *options,
                    twl_outcome **outcome, twl_error *error) {
    twl_options chosen = options_resolved(options);
    *outcome = NULL;
    if (chosen.shards)
        return FAIL(error, TWL_INVALID, "a tuning cannot be split into shards; leave shard out");
    tuning work;
    tune_findings found = {0};
    store kept = {.lock = -1};
    twl_status status = tuning_open(&work, scenario, &chosen, error);
    if (status == TWL_OK)
        status = take_folder(&kept, folder, scenario, &chosen, error);
    if (status == TWL_OK)
        status = search_and_write(&work, &found, folder, error);
    store_close(&kept);
    if (status == TWL_OK)
        status = run_tuned(scenario, folder, &chosen, outcome, error);
    if (status == TWL_OK)
        status = add_findings(*outcome, &work, &found, folder, error);
    if (status == TWL_CANCELLED)
        error_set(error, "%s: stopped; the best values so far are in tuned.cfg and tune.json",
                  folder);
    if (status != TWL_OK) {
        twl_outcome_free(*outcome);
        *outcome = NULL;
    }
    notes_free(&found.notes);
    tuning_close(&work);
    return status;
}
