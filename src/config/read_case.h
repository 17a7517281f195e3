/* One whole simulation, from a config tree that has no `vary` left in it. */
#pragma once

#include "analysis/digest.h"
#include "analysis/dsl/rates.h"
#include "analysis/measurement.h"
#include "analysis/sweep_need.h"
#include "config/sources.h"

/* In the warning, by which a batch knows such a case from its record. */
#define COARSE_SWEEP "the sweep may step over a spike"

typedef struct {
    arena memory;
    setting *config; /* as resolved: every override applied, every cable inlined */
    const char *title;
    loop path;
    measurement *measurement; /* or NULL */
    dsl_plan *dsl;            /* or NULL */

    uint64_t seed;
    size_t realisations;
    limit_set limits;
    sweep_need need; /* once prepared */
    fit_band band;
    note_list notes;
} study_case;

/* Reads made->config, which lives in made->memory. Free the case even after a failure. */
void read_case(reader *in, source_cache *cache, study_case *made);

/* Reads the keys that judge a result, `limits` and `fit`, once the case has its loop. */
void read_judging(reader *in, source_cache *cache, study_case *made);

/* The slow work that all realisations share. */
twl_status case_prepare(study_case *one, cable_cache *cache, engine_kind engine,
                        const cable_effort *effort, twl_error *error);
void case_free(study_case *one);

/* Whether its realisations can differ. */
bool case_is_random(const study_case *one);
