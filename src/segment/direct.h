/* Every section at every frequency through Table 2. */
#pragma once

#include "segment/cutting.h"
#include "segment/running.h"

/* Some sections of a segment, and their share of the job's progress. */
typedef struct {
    const cutting *cut;
    size_t first, count;
    double share;
} stretch;

twl_status append_directly(const worker_pool *pool, running_s *s, const stretch *part,
                           twl_error *error);
