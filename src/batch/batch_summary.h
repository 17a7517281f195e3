/* From the cases' records to the outcome, and for a batch to cases.csv and summary.json. */
#pragma once

#include "batch/job.h"

/* From the records: cases.csv, summary.json and the page of a batch, and the outcome of any job. */
twl_status summarise_job(job *of, twl_outcome *outcome, twl_error *error);
