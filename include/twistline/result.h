/* All that a run would write, in memory: tables, figures and pages. */
#ifndef TWISTLINE_RESULT_H
#define TWISTLINE_RESULT_H

#include <twistline/simulate.h>

/* Simulates `count` cases from `first` on, with all their realisations, to the same numbers as
 * twl_run, and fills `results` with one for each. As in a run's files, all but the statistics and
 * the figures show the first realisation. The caller frees every result. A case that fails fails
 * the call, and so does, with TWL_NO_MEMORY, a job that cannot fit. */
TWL_API twl_status twl_simulate_cases(const twl_scenario *scenario, size_t first, size_t count,
                                      const twl_options *options, twl_result **results,
                                      twl_error *error);

/* The result of a plain network, near ports first, with the options of twl_report. The caller frees
 * *result. */
TWL_API twl_status twl_analyse(const twl_network *network, const twl_options *options,
                               twl_result **result, twl_error *error);

/* A table has the name of its file without ".csv": losses, losses-reverse, stations and rates, and
 * with several realisations mean, median, worst-1pct, rates-mean, rates-median and
 * rates-worst-1pct. Gives the name of one of its columns, such as "next_2_1_db", or NULL after the
 * last or if the result has no such table. The name belongs to the result. */
TWL_API const char *twl_result_column(const twl_result *result, const char *table, size_t index);

/* Fills one value for each frequency, or in a table of rates for each pair. Fails with TWL_INVALID
 * if there is no such column. */
TWL_API twl_status twl_result_values(const twl_result *result, const char *table,
                                     const char *column, double *values, twl_error *error);

/* Fills one value for each of the `keys`, which end in NULL. They are places in summary.json, such
 * as "fits.overall.break_hz", "fits.combinations.0.a" and "limits.margins.next.margin". True is 1,
 * false is 0 and null is NaN. Each call works the summary out, so ask for all at once. Fails with
 * TWL_INVALID if a key leads to no such value. */
TWL_API twl_status twl_result_figures(const twl_result *result, const char *const *keys,
                                      double *values, twl_error *error);

/* The summary that a run prints (TWL_TEXT), summary.json (TWL_JSON), or the page (TWL_HTML), which
 * holds its plots as scripts until twl_page_draw. The caller frees *text. */
TWL_API twl_status twl_result_describe(const twl_result *result, twl_style style, char **text,
                                       twl_error *error);

/* Draws the plots of such a page, which is the slow part and so may wait until someone looks. It
 * runs the scripts in gnuplot: pass only pages that the library made. Without gnuplot, each plot is
 * a note that says so. The caller frees *drawn. */
TWL_API twl_status twl_page_draw(const char *undrawn, char **drawn, twl_error *error);

#endif
