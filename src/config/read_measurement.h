/* The `measurement` group of a config. */
#pragma once

#include "analysis/measurement.h"
#include "config/sources.h"

/* Its file and its ends, in the arena. NULL if `group` is, and on failure. */
measurement *read_measurement(reader *in, source_cache *cache, arena *memory, const setting *group);

/* Settles what its ports are and the band that it shares with the loop, once that is read. */
void match_measurement(reader *in, arena *memory, const setting *group, const loop *path,
                       measurement *made);
