/* A config with everything that it names, and the cases that it expands to. */
#pragma once

#include "io/read_case.h"

#include <twistline/simulate.h>

struct twl_scenario {
    source_cache sources;
    setting *config;
    note_list notes;
    size_t cases;
};

/* Free the case even after a failure. */
twl_status scenario_case(const twl_scenario *scenario, size_t index, study_case *made,
                         twl_error *error);
