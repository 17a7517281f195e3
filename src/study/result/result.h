/* A solved case, behind the public handle. It keeps S and little else: tables and summaries are
 * worked out when they are asked for. */
#pragma once

#include "analysis/ensemble.h"
#include "loop/station_table.h"
#include "study/options.h"
#include "study/scenario.h"

#include <twistline/result.h>

enum { KEPT_STATISTICS = STATISTIC_BEST }; /* those that have a table */

/* A case as read, but not prepared, and what it comes to. */
typedef struct {
    study_case one;
    digest found;
} judgement;

struct twl_result {
    const twl_scenario *scenario;
    size_t case_index, realisation;
    engine_kind engine;
    loop_solution solution; /* its memory holds the rates and the names too */
    dsl_rates rates;
    note_list notes;
    sweep_need need;
    loss_table table;
    column_label *loss_names;
    station_label *station_names;
    size_t station_columns;

    /* Of several realisations, whose rows are gone: their digest, and tables laid out by columns.
     */
    judgement *ensemble;
    double *statistics[KEPT_STATISTICS];
};

/* Makes the result of one realisation of a prepared case. `kept` may be NULL. */
twl_status result_solve(const twl_scenario *scenario, size_t case_index, const study_case *one,
                        size_t realisation, const solve_options *how, kept_start *kept,
                        twl_result **result, twl_error *error);
