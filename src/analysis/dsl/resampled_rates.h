/* DSL rates of a network whose frequencies are not the tones. */
#pragma once

#include "analysis/dsl/rates.h"

/* The lowest and the highest tone that is sent on. */
void band_sent(const dsl_plan *plan, double band[2]);

/* As find_rates, with its tones kept, for any sweep that spans that band. */
twl_status find_resampled_rates(arena *memory, const dsl_plan *plan, const twl_network *pairs,
                                int threads, dsl_rates *rates, twl_error *error);
