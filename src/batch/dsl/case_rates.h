/* The DSL rates of a case: those of each realisation, how they are stored, and their statistics. */
#pragma once

#include "batch/case_run.h"

/* How many follow the loss table of a stored realisation. */
static inline size_t rate_count(const study_case *one) {
    return one->dsl ? (size_t)one->path.layout.pairs * DSL_RATES : 0;
}

/* All the doubles of a stored realisation. */
static inline size_t stored_values(const study_case *one) {
    return one->path.points * table_width(table_of_loop(&one->path)) + rate_count(one);
}

/* The rest do nothing for a case without `dsl`. */

/* Finds a realisation's rates, in `memory`. The first keeps its tones, and writes rates.csv. */
twl_status realise_rates(case_run *current, size_t realisation, const loop_solution *solution,
                         arena *memory, dsl_rates *rates, twl_error *error);

/* The first realisation's trailer keeps its curves. */
void store_tone_curves(json_t **trailer, const study_case *one, const dsl_rates *rates);
void read_tone_curves(digest *found, const json_t *trailer);

/* Writes the tables of an ensemble. */
twl_status write_rate_statistics(case_run *current, const digest *found, twl_error *error);
