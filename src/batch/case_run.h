/* The case that one thread has in hand, and the files that it claims. */
#pragma once

#include "batch/job.h"
#include "loop/kept_start.h"

typedef struct {
    job *of;
    int threads;
    bool loaded;
    size_t index;
    study_case one;
    uint64_t revision;
    json_t *files;              /* the inventory of the piece of work in hand */
    char owner[48], prefix[32]; /* its name in the store, and its subfolder with a slash or "" */

    kept_start kept; /* outlives the case, for a longer one of its family */
    size_t kept_family, kept_realisation;
} case_run;

/* Makes it hold this case, prepared. */
twl_status case_run_load(case_run *current, size_t case_index, twl_error *error);
void case_run_clear(case_run *current);

/* What it has kept of this realisation of the case's cable; anything else is dropped. */
kept_start *case_run_kept(case_run *current, size_t realisation);

/* Claims a file of the case, and gives its path. */
twl_status case_run_claim(case_run *current, const char *name, path_text *path, twl_error *error);
twl_status case_run_claim_for(case_run *current, const char *owner, const char *name,
                              path_text *path, twl_error *error);
void case_run_start_inventory(case_run *current);

/* Adds to a record or a trailer what shows later whether it still holds: the outputs that were
 * asked for, the revision and the inventory. A failure frees it. */
twl_status case_run_vouch(case_run *current, unsigned written, json_t **stored, twl_error *error);
