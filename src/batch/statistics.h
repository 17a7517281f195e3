/* The statistics of a case, from its stored realisations. */
#pragma once

#include "batch/case_run.h"

/* Makes the statistics of a case whose realisations are all stored, and finishes it. */
twl_status write_statistics(case_run *current, twl_error *error);
void forget_realisations(const job *of, size_t case_index);
