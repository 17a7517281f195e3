/* Tuning one case in memory: from its `tune` group to the best values, and their config. */
#pragma once

#include "study/tune/findings.h"

/* Reads the `tune` group and finds a start. Close the tuning even after a failure. */
twl_status tuning_open(tuning *work, const twl_scenario *scenario, const twl_options *options,
                       twl_error *error);
void tuning_close(tuning *work);

/* After TWL_CANCELLED, the findings hold the best values so far. The caller frees their notes. */
twl_status tuning_search(tuning *work, tune_findings *found);

/* Writes the config with the best values, naming each file by its whole path. Networks that were
 * given in memory become files in `folder`, which is where the config must go. */
twl_status tuning_print_config(tuning *work, const char *folder, buffer *out, twl_error *error);
