/* One run of a scenario into a folder, and the steps that it is made of. */
#pragma once

#include "batch/store/store.h"
#include "cable/cable_cache.h"
#include "report/page.h"
#include "study/options.h"
#include "study/scenario.h"

#include <twistline/run.h>

enum {
    OVERLAID_CASES = 14,  /* on a batch's page */
    MOST_CASE_PAGES = 32, /* a larger batch has its one page only */
    OVERLAID_KINDS = 5
};
extern const twl_loss overlaid_kinds[OVERLAID_KINDS];

#define WAVE_BYTES                                                                                 \
    1e9 /* of realisations that wait on disk for their statistics, as far as may be */

struct twl_outcome {
    buffer text;
    note_list notes;
    size_t unfinished, beyond_limits;
};

/* What the user is told about the folder, once for each kind. */
typedef enum {
    REMARK_UNLOCKED,
    REMARK_OUTDATED,
    REMARK_DAMAGED,
    REMARK_PLOTS,
    REMARK_KINDS
} remark_kind;

typedef struct {
    const twl_scenario *scenario;
    twl_options options;
    store kept;
    cable_pool pool;
    monitor watch;
    struct {
        atomic_bool made;
        twl_error text;
    } remarks[REMARK_KINDS];
    bool tried_gnuplot, has_gnuplot;
} job;

/* The case that one thread has in hand. */
typedef struct {
    job *of;
    int threads;
    bool loaded;
    size_t index;
    study_case one;
    uint64_t revision;
    json_t *files;              /* the inventory of the piece of work in hand */
    char owner[48], prefix[32]; /* its name in the store, and its subfolder with a slash or "" */
} case_run;

/* Makes it hold this case, prepared. */
twl_status case_run_load(case_run *at, size_t case_index, twl_error *error);
void case_run_clear(case_run *at);

/* Claims a file of the case, and gives its path. */
twl_status case_run_claim(case_run *at, const char *name, path_text *path, twl_error *error);
twl_status case_run_claim_for(case_run *at, const char *owner, const char *name, path_text *path,
                              twl_error *error);
void case_run_start_inventory(case_run *at);

/* Adds to a record or a trailer what shows later whether it still holds: the outputs that were
 * asked for, the revision and the inventory. A failure frees it. */
twl_status case_run_vouch(case_run *at, unsigned written, json_t **stored, twl_error *error);

/* Solves one realisation and writes what is its own; the only one of a case also finishes it. */
twl_status run_realisation(case_run *at, size_t realisation, double share, twl_error *error);
unsigned realisation_outputs(const job *of, size_t realisation); /* that it is responsible for */

/* Of its channel file, since realisations are written from many machines at once. */
path_text realisation_owner(size_t case_index, size_t realisation);

/* Makes the statistics of a case whose realisations are all stored, and finishes it. */
twl_status write_statistics(case_run *at, twl_error *error);
void forget_realisations(const job *of, size_t case_index);

/* Writes the summary and the page, and last the record that says that the case is finished. */
twl_status write_case_results(case_run *at, digest *found, json_t *method, twl_error *error);
twl_status start_digest(const case_run *at, digest *found, twl_error *error);

/* A case's record: its status, headline figures, text and warnings. NULL if there is none. */
json_t *load_record(const job *of, size_t case_index);
path_text record_path(const job *of, size_t case_index);
twl_status record_failure(const job *of, size_t case_index, const char *message, twl_error *error);

/* Changes with each correction to what the case is computed from, and with the shape of what is
 * stored. It is 0 for results of format 1. The case need not be prepared. */
uint64_t case_revision(const study_case *one);

/* Whether stored work is whole, of this revision, and has the outputs that are asked for. The check
 * of a case is for one thread, and removes a record that no longer holds. */
bool realisation_is_stored(const case_run *at, size_t realisation);
twl_status check_stored_case(job *of, size_t case_index, bool *finished, twl_error *error);

/* All ranks call this, and rank 0 gets the notes. */
twl_status gather_remarks(job *of, note_list *notes, twl_error *error);

/* The position of a case among those on the batch's page, or OVERLAID_CASES. */
size_t overlay_position(const twl_scenario *scenario, size_t case_index);

/* Runs every realisation that is this process's to run, and every case's statistics. */
twl_status run_all_cases(job *of, twl_error *error);

/* From the records: cases.csv, summary.json and the page of a batch, and the outcome of any job. */
twl_status summarise_job(job *of, twl_outcome *outcome, twl_error *error);
