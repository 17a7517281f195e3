/* The steps from a solved case to its digest that are the same in a folder and in memory. */
#pragma once

#include "study/scenario.h"

/* Free the digest even after a failure. */
twl_status case_digest_start(study_case *one, digest *found, bool plots, twl_error *error);

/* A realisation's DSL rates, in `memory`; all zero for a case without `dsl`. */
twl_status case_rates(const twl_scenario *scenario, const study_case *one,
                      const loop_solution *solution, bool keep_tones, int threads, arena *memory,
                      dsl_rates *rates, twl_error *error);

/* Adds the stations and the rates of a case's only realisation. */
void digest_only_realisation(digest *found, const loop_solution *solution, const dsl_rates *rates);
