/* From a config to a folder of results. */
#ifndef TWISTLINE_RUN_H
#define TWISTLINE_RUN_H

#include <twistline/simulate.h>

/* What a finished run has to say. */
typedef struct twl_outcome twl_outcome;

/* Runs the whole scenario and writes its files, as `twistline run` does. The caller frees *outcome.
 */
TWL_API twl_status twl_run(const twl_scenario *scenario, const char *folder,
                           const twl_options *options, twl_outcome **outcome, twl_error *error);
/* Writes the same files for a network, as `twistline report` does. */
TWL_API twl_status twl_report(const twl_network *network, const char *folder,
                              const twl_options *options, twl_outcome **outcome, twl_error *error);
TWL_API void twl_outcome_free(twl_outcome *outcome);

/* A summary for people, and the warnings followed by NULL. They belong to the outcome. */
TWL_API const char *twl_outcome_text(const twl_outcome *outcome);
TWL_API const char *twl_outcome_warning(const twl_outcome *outcome, size_t index);

#endif
