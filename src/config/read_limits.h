/* Limit files. */
#pragma once

#include "analysis/limits.h"
#include "config/sources.h"

/* `value` is a name, a path or a group, and is inlined. The lines go into the arena. */
limit_set read_limits(reader *in, source_cache *cache, arena *memory, setting *value);
