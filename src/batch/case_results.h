/* The results that finish a case: its summary and its page. */
#pragma once

#include "batch/case_run.h"

enum { MOST_CASE_PAGES = 32 }; /* a larger batch has its one page only */

/* Writes the summary and the page, and last the record that says that the case is finished. */
twl_status write_case_results(case_run *current, digest *found, json_t *method, twl_error *error);
twl_status start_digest(case_run *current, digest *found, twl_error *error);
