/* Which stored results still hold, and the notes that say why the others are made again. */
#pragma once

#include "batch/case_run.h"

/* Whether stored work is whole, of this revision, and has the outputs that are asked for. The check
 * of a case is for one thread, and removes a record that no longer holds. */
bool realisation_is_stored(const case_run *current, size_t realisation);
twl_status check_stored_case(job *of, size_t case_index, bool *finished, twl_error *error);

/* All ranks call this, and rank 0 gets the notes. */
twl_status gather_remarks(job *of, note_list *notes, twl_error *error);
