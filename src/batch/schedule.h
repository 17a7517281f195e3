/* Hands out a job's work to ranks and threads. */
#pragma once

#include "batch/job.h"

/* Runs every realisation that is this process's to run, and every case's statistics. */
twl_status run_all_cases(job *of, twl_error *error);
