/* The `sweep` group of a config. */
#pragma once

#include "base/settings/reader.h"

/* Rising frequencies, in the arena. NULL on failure. */
double *read_sweep(reader *in, arena *memory, const setting *group, size_t *points);

/* Value `index` of `count` from start to stop, with both ends exact. */
double spaced_value(double start, double stop, size_t index, size_t count, bool logarithmic);
