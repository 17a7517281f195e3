/* Trials: the config with other values for the keys that are adjusted, and the best of them. */
#pragma once

#include "config/read_tune.h"
#include "study/options.h"
#include "study/scenario.h"

/* Each key from 0, at its min, to 1, at its max. */
typedef struct {
    double at[MOST_ADJUSTED];
} tune_point;

#define SEARCH_SHARE 0.9 /* of the progress; the run of the tuned config has the rest */

typedef struct {
    const twl_scenario *scenario;
    tune_plan plan;
    arena memory;
    monitor watch;
    solve_options how;
    size_t draws; /* the realisations that judge a trial */

    /* In place of the config's sweep, and then nothing is judged; or NULL. */
    const double *frequencies;
    size_t points;

    reader in;         /* a failure here ends the search */
    twl_error refusal; /* why the last trial that could not exist could not */

    size_t trials;
    double expected_trials, done; /* for the progress */
    tune_point start, best;
    double best_cost; /* infinite until a trial has been judged */
} tuning;

double point_distance(const tune_point *a, const tune_point *b); /* the most of any key */

double key_value(const adjusted_key *key, double at);
double key_slope(const adjusted_key *key, double at); /* of its value against `at` */

/* The config at a point, in `memory`. */
setting *trial_config(const tuning *work, reader *in, arena *memory, const tune_point *point);

/* These return false if the construction cannot exist, or if the search has failed. Reading is
 * quick. Free the case and the solution in any event. */
bool trial_read(tuning *work, const tune_point *point, study_case *made);
bool trial_prepare(tuning *work, study_case *one);
bool trial_solve(tuning *work, const study_case *one, size_t realisation, loop_solution *solution);
bool trial_exists(tuning *work, const tune_point *point);

/* For a call that was given work->refusal as its error. */
bool trial_went_well(tuning *work, twl_status status);

/* Counts a trial, keeps it if its cost is the lowest so far, and shows the progress. */
void trial_judged(tuning *work, const tune_point *point, double cost);

/* Finds work->start: the config's own values, or else a construction in bounds that exists. */
void trial_find_start(tuning *work);

/* Point `index` of a sequence that fills the bounds evenly. */
tune_point spread_point(const tuning *work, size_t index);

/* As far from `from`, which exists, towards `to` as the bounds and the construction allow. */
tune_point trial_reachable(tuning *work, const tune_point *from, const tune_point *to);

/* Whether a key can go no further in the direction of `sign`. */
bool trial_is_blocked(tuning *work, const tune_point *point, size_t key, double sign);
