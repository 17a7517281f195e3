/* The report of one case. */
#pragma once

#include "base/notes.h"
#include "config/read_case.h"
#include "report/page.h"

/* The digest must have its traces. */
twl_status write_case_page(const destination *to, const study_case *one, const digest *found,
                           note_list *notes, twl_error *error);
