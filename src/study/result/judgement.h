/* What a result comes to: its fits, margins and curves. */
#pragma once

#include "study/result/result.h"

/* Of its own realisation alone. The caller frees *made, even after a failure. */
twl_status judge_realisation(const twl_result *result, bool plots, judgement **made,
                             twl_error *error);
void judgement_free(judgement *of);

/* Gives the result the warnings that only the comparison with a measurement finds. */
twl_status judgement_add_notes(twl_result *result, twl_error *error);

/* What the statistics need of one realisation. */
typedef struct {
    double *values; /* its table row by row, and then its rates */
    margin_set margins;
    station_loss worst_station;
} drawn_case;

/* The caller frees made->values. */
twl_status draw_keep(const study_case *one, const loop_solution *solution, const dsl_rates *rates,
                     drawn_case *made, twl_error *error);

/* Gives the result of a case's first realisation the statistics of all `count`. */
twl_status judge_ensemble(twl_result *result, const drawn_case *draws, size_t count, int threads,
                          monitor *watch, twl_error *error);
