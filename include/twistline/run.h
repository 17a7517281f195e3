/* From a config to a folder of results. */
#ifndef TWISTLINE_RUN_H
#define TWISTLINE_RUN_H

#include <twistline/result.h>

/* One line on the size of the job: its cases, and about how much memory and disk it needs. The
 * caller frees *text. */
TWL_API twl_status twl_scenario_describe(const twl_scenario *scenario, const twl_options *options,
                                         char **text, twl_error *error);

/* What a finished run has to say. */
typedef struct twl_outcome twl_outcome;

/* Runs every case and realisation and writes the files, as `twistline run` does, keeping whatever
 * an earlier run of the same scenario finished there. A failed case of a batch does not fail the
 * call. Fails with TWL_INVALID if the folder holds other results. The caller frees *outcome. */
TWL_API twl_status twl_run(const twl_scenario *scenario, const char *folder,
                           const twl_options *options, twl_outcome **outcome, twl_error *error);

/* Writes the same files for a network, as `twistline report` does. */
TWL_API twl_status twl_report(const twl_network *network, const char *folder,
                              const twl_options *options, twl_outcome **outcome, twl_error *error);

/* Adjusts the keys of the config's `tune` group, as `twistline tune` does, and writes tuned.cfg,
 * tune.json and the files of a run. An aim that is out of reach does not fail the call, and counts
 * in twl_outcome_beyond_limits. After TWL_CANCELLED, the two files hold the best values so far.
 * Networks that were given in memory are written beside them, as tuned-1.s2p and so on. */
TWL_API twl_status twl_tune(const twl_scenario *scenario, const char *folder,
                            const twl_options *options, twl_outcome **outcome, twl_error *error);

/* Step responses, as `twistline tdr` gives them, of the first case and realisation or of a network.
 * They take the options rise and from, and for a network differential, velocity and length. They
 * write tdr.csv and tdr.html, or nothing if `folder` is NULL. They fail with TWL_INVALID, and say
 * what is needed, if the data cannot carry the rise time or the length. */
TWL_API twl_status twl_tdr(const twl_scenario *scenario, const char *folder,
                           const twl_options *options, twl_outcome **outcome, twl_error *error);
TWL_API twl_status twl_tdr_network(const twl_network *network, const char *folder,
                                   const twl_options *options, twl_outcome **outcome,
                                   twl_error *error);

/* After those two, gives a column of tdr.csv and its name, such as "z_1_ohm", or NULL after the
 * last. Both belong to the outcome. */
TWL_API const char *twl_outcome_column(const twl_outcome *outcome, size_t column, size_t *rows,
                                       const double **values);

/* Likewise, their page, for twl_page_draw. The caller frees *text. */
TWL_API twl_status twl_outcome_page(const twl_outcome *outcome, char **text, twl_error *error);

TWL_API void twl_outcome_free(twl_outcome *outcome);

/* A summary for people, and the warnings followed by NULL. They belong to the outcome. */
TWL_API const char *twl_outcome_text(const twl_outcome *outcome);
TWL_API const char *twl_outcome_warning(const twl_outcome *outcome, size_t index);

/* The cases that could not be finished, and those that miss their limits or could not be checked
 * against all of them. */
TWL_API size_t twl_outcome_unfinished(const twl_outcome *outcome);
TWL_API size_t twl_outcome_beyond_limits(const twl_outcome *outcome);

/* In a process that mpirun started, joins the other ranks and gives this one's number; otherwise
 * gives 0. After it, all ranks call twl_run alike, from this thread, and share the work; only rank
 * 0 gets a summary. Fails with TWL_INVALID under mpirun if the library was built without MPI. */
TWL_API twl_status twl_join_ranks(int *rank, twl_error *error);

#endif
