/* One realisation of a case: solving it, and the files that are its own. */
#pragma once

#include "batch/case_run.h"

/* Solves one realisation and writes what is its own; the only one of a case also finishes it. */
twl_status run_realisation(case_run *current, size_t realisation, double share, twl_error *error);
unsigned realisation_outputs(const job *of, size_t realisation); /* that it is responsible for */

/* Of its channel file, since realisations are written from many machines at once. */
path_text realisation_owner(size_t case_index, size_t realisation);
