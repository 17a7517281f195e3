/* The threads of one process, taking numbered pieces of a job as they become free. */
#pragma once

#include "batch/case_run.h"

typedef struct {
    job *of;
    case_run *runs; /* one for each thread */
    size_t grain;   /* pieces that a thread takes at once */
    void (*work)(void *context, case_run *current, size_t piece);
    void *context;
    atomic_int status; /* of the first failure that stopped the job */
    twl_error error;
} crew;

/* Close it even after a failure. */
twl_status crew_open(crew *made, job *of, void *context, twl_error *error);
void crew_close(crew *all);

/* Does the pieces from `first` to before `end`, or until the job is stopped, in `available` bytes.
 */
void crew_work(crew *all, size_t first, size_t end, double available);

/* Frees what the threads have kept of cables that are built in pieces. */
void crew_drop_starts(crew *all);

void crew_stop(crew *all, twl_status status, const twl_error *cause);

/* Why the job was stopped, if it was. */
twl_status crew_status(crew *all, twl_error *error);
