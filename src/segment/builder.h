/* The segment builder: picks the cheapest way through a segment's sections. */
#pragma once

#include "segment/blocks.h"

/* What was done for one segment. */
typedef struct {
    bool doubled;
    int levels; /* of blocks, in the last plan that was used */
    size_t sections[MOST_LEVELS], nodes[MOST_LEVELS];
    int retreats; /* to a more cautious plan */
    size_t direct_sections;
    double estimated_error; /* of interpolation, against the through signal */
} segment_record;

/* The plan of blocks for the `auto` engine, which all realisations share. */
twl_status plan_segment(block_plan *plan, const cutting *cut, const double *frequencies,
                        size_t points, arena *memory, twl_error *error);

twl_status append_segment(const worker_pool *pool, running_s *s, const cutting *cut,
                          const block_plan *plan, random_key key, double share,
                          segment_record *record, twl_error *error);
