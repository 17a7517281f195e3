/* A scenario to a folder of results. */
#include "batch/job.h"

#include "base/number.h"
#include "batch/batch_summary.h"
#include "batch/case_results.h"
#include "batch/resume.h"
#include "batch/schedule.h"
#include "batch/store/claims.h"
#include "batch/team.h"

#include <stdlib.h>
#include <string.h>

/* Bytes for each number, and for the program and a page */
#define CSV_BYTES 10.5
#define TOUCHSTONE_BYTES 22.0
#define PROGRAM_BYTES 40e6
#define PAGE_BYTES 6e5
#define FOLDER_BYTES 3e4

/* A sync takes milliseconds. More realisations than this share a sync of the whole file system,
 * which a small job avoids, since it also waits for what other programs wrote. */
enum { MOST_SYNCED_SINGLY = 64 };

twl_status twl_scenario_describe(const twl_scenario *scenario, const twl_options *options,
                                 char **text, twl_error *error) {
    const twl_options chosen = options_resolved(options);
    const double cases = (double)scenario->vary.cases,
                 per_write[] = {CSV_BYTES * scenario->table_values,
                                TOUCHSTONE_BYTES * scenario->network_values,
                                8 * scenario->channel_values,
                                PAGE_BYTES * (cases <= MOST_CASE_PAGES ? cases + 1 : 1),
                                8 * scenario->ensemble_channels};
    double disk = FOLDER_BYTES * cases;
    for (size_t i = 0; i < COUNT_OF(per_write); i++)
        disk += chosen.write >> i & 1 ? per_write[i] : 0;
    const double waiting =
        chosen.shards ? 8 * scenario->ensemble_values
                      : fmin(8 * scenario->ensemble_values,
                             fmax(WAVE_BYTES, 8 * scenario->largest_ensemble * team_size()));
    buffer out = {0};
    buffer_printf(&out, "%zu case%s", scenario->vary.cases, cases > 1 ? "s" : "");
    if (scenario->units > cases)
        buffer_printf(&out, " with %.0f realisations in all", scenario->units);
    buffer_printf(
        &out, "; about %s of memory and %s of disk",
        si_rounded(PROGRAM_BYTES + scenario->memory * fmin(chosen.threads, scenario->units), "B")
            .text,
        si_rounded(disk, "B").text);
    if (waiting > 0)
        buffer_printf(&out, ", and %s more while it runs", si_rounded(waiting, "B").text);
    buffer_putc(&out, '\n');
    return buffer_finish(&out, text, error);
}

static int report_progress(double fraction, void *context) {
    const twl_options *options = context;
    team_poll();
    return options->progress ? options->progress(fraction, options->user) : 0;
}

static bool reads_file(const void *context, const char *path) {
    const twl_scenario *scenario = context;
    return scenario->measured ? same_file(path, network_name(scenario->measured))
                              : sources_have_network(&scenario->sources, path);
}

static twl_status open_folder(job *of, const char *folder, twl_error *error) {
    store_request request = {random_branch(of->scenario->fingerprint, of->options.engine),
                             of->scenario->identity,
                             !scenario_varies(of->scenario) && of->scenario->units == 1,
                             of->options.force,
                             of->scenario->units <= MOST_SYNCED_SINGLY,
                             of->options.shards ? ACCESS_SHARD : ACCESS_SOLE,
                             reads_file,
                             of->scenario};
    const kernel *unused;
    twl_status status = kernel_choose(&unused, error);
    if (status == TWL_OK && team_rank() == 0)
        status = store_open(&of->kept, folder, &request, error);
    TRY(team_agree(status, error));
    struct {
        random_key fingerprint;
        bool resumed;
    } first = {request.fingerprint, of->kept.resumed};
    team_share(&first, sizeof first);
    if (first.fingerprint.a != request.fingerprint.a) {
        status = FAIL(error, TWL_INVALID,
                      "rank %d read a different config, cable or file than rank 0; give all "
                      "machines the same files",
                      team_rank());
    } else if (team_rank() != 0) {
        request.access = ACCESS_RANK;
        status = store_open(&of->kept, folder, &request, error);
        of->kept.resumed = first.resumed;
        of->kept.sole = !of->options.shards;
        if (status == TWL_OK && !path_exists(path_format("%s/state", of->kept.hidden.text).text))
            status = FAIL(error, TWL_IO,
                          "%s: rank %d does not see the folder of rank 0; use a shared file system",
                          folder, team_rank());
    }
    return team_agree(status, error);
}

static twl_status summarise_and_sync(job *of, twl_outcome *outcome, twl_error *error) {
    TRY(summarise_job(of, outcome, error));
    TRY(claims_sync(&of->kept, "batch", error));
    return store_sync_all(&of->kept, error);
}

static twl_status run_job(job *of, const char *folder, twl_outcome *outcome, twl_error *error) {
    TRY(open_folder(of, folder, error));
    const twl_status status = run_all_cases(of, error);
    if (status == TWL_CANCELLED)
        error_set(error, "%s: stopped; %s", folder,
                  of->scenario->units <= 1 ? "only whole files were written"
                  : of->options.force
                      ? "what is finished is kept, and the same command resumes it if you leave "
                        "out --force"
                      : "what is finished is kept, and the same command resumes it");
    TRY(status);
    TRY(gather_remarks(of, &outcome->notes, error));
    TRY(team_agree(team_rank() == 0 ? summarise_and_sync(of, outcome, error) : TWL_OK, error));
    monitor_finish(&of->watch);
    return outcome->text.failed || outcome->notes.failed ? FAIL_MEMORY(error) : TWL_OK;
}

twl_status twl_run(const twl_scenario *scenario, const char *folder, const twl_options *options,
                   twl_outcome **outcome, twl_error *error) {
    job of = {.scenario = scenario, .options = options_resolved(options), .kept.lock = -1};
    path_text trimmed = path_format("%s", folder);
    for (size_t end = strlen(trimmed.text); end > 1 && trimmed.text[end - 1] == '/';)
        trimmed.text[--end] = '\0';
    monitor_start(&of.watch, report_progress, &of.options);
    *outcome = calloc(1, sizeof **outcome);
    twl_status status = team_agree(*outcome ? TWL_OK : FAIL_MEMORY(error), error);
    if (status == TWL_OK && *outcome)
        status = run_job(&of, trimmed.text, *outcome, error);
    store_close(&of.kept);

    if (status != TWL_OK) {
        twl_outcome_free(*outcome);
        *outcome = NULL;
    }
    return status;
}

twl_status twl_report(const twl_network *network, const char *folder, const twl_options *options,
                      twl_outcome **outcome, twl_error *error) {
    const twl_options chosen = options_resolved(options);
    twl_scenario *scenario;
    *outcome = NULL;
    TRY(scenario_of_network(network, &chosen, false, &scenario, error));
    const twl_status status = twl_run(scenario, folder, &chosen, outcome, error);
    if (status == TWL_OK)
        notes_merge(&(*outcome)->notes, &scenario->notes);
    twl_scenario_free(scenario);
    return status;
}

void twl_outcome_free(twl_outcome *outcome) {
    if (!outcome)
        return;
    buffer_free(&outcome->text);
    notes_free(&outcome->notes);
    traces_free(&outcome->traces);
    free(outcome);
}

const char *twl_outcome_text(const twl_outcome *outcome) {
    return buffer_text(&outcome->text);
}

const char *twl_outcome_warning(const twl_outcome *outcome, size_t index) {
    return notes_get(&outcome->notes, index);
}

size_t twl_outcome_unfinished(const twl_outcome *outcome) {
    return outcome->unfinished;
}

size_t twl_outcome_beyond_limits(const twl_outcome *outcome) {
    return outcome->beyond_limits;
}
