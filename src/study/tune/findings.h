/* What a search found. Each aim is one file, and fills in its part. */
#pragma once

#include "study/tune/trial.h"

typedef struct {
    double value, uncertainty; /* the latter NaN if the search was stopped */
    const char *stopped_by;    /* "min", "max" or "construction"; or NULL */
    bool determined;           /* the aim tells it from the other keys */
} tuned_key;

typedef struct {
    tuned_key keys[MOST_ADJUSTED];
    bool missed; /* the aim is out of reach */
    note_list notes;

    double *reached;                   /* by each target, in the tuning's memory */
    double residual, signal;           /* rms of S, for a measurement */
    double margin_seen, margin_unseen; /* the worst, in the search's realisations and in others */
} tune_findings;

static inline bool target_is_met(const tune_target *target, double reached) {
    return fabs(reached - target->value) <= target->tolerance;
}

/* Each leaves its answer in work->best, or a failure in work->in. */
void aim_at_targets(tuning *work, tune_findings *found);
void aim_at_measurement(tuning *work, tune_findings *found);
void aim_at_margin(tuning *work, tune_findings *found);
