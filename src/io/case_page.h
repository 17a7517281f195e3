/* The report of one case. */
#pragma once

#include "io/page.h"
#include "io/read_case.h"

/* The digest must have its traces. */
twl_status write_case_page(const destination *to, const study_case *one, const digest *found,
                           note_list *notes, twl_error *error);
