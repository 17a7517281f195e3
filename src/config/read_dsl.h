/* The `dsl` group of a config, and the profile that it names. */
#pragma once

#include "analysis/dsl/rates.h"
#include "config/sources.h"

/* Puts the profile's settings in place of its name. NULL without a group, and on failure. */
dsl_plan *read_dsl(reader *in, source_cache *cache, arena *memory, setting *group);

/* Finds the plan's tones in a sweep, which must have every one that is sent on. */
void match_dsl(reader *in, arena *memory, const setting *group, const double *frequencies,
               size_t points, dsl_plan *plan);

/* The plan of a profile's name or path, with its defaults. It is matched to its own tones, so
 * resample a network to plan->frequencies first. */
dsl_plan *read_dsl_named(reader *in, source_cache *cache, arena *memory, const char *profile);
