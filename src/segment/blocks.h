/* The block method. The chain matrix of a short, low-loss block is very smooth in frequency, so it
 * is built at a few nodes only. Blocks are multiplied into longer ones at more nodes, level by
 * level, and the longest are interpolated to the sweep, converted to S and joined with Table 2. */
#pragma once

#include "segment/block_plan.h"
#include "segment/direct.h"

/* Every block is checked against its own Chebyshev coefficients. This appends the blocks before the
 * first that fails, and takes them off `part`. It adds their estimated error to *estimate. */
twl_status append_blocks(const worker_pool *pool, running_s *s, stretch *part,
                         const block_plan *plan, double *estimate, twl_error *error);
