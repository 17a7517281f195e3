/* The segment builder: picks the cheapest way through a segment's sections. */
#pragma once

#include "segment/direct.h"

/* What was done for one segment. */
typedef struct {
    bool doubled;
} segment_record;

twl_status append_segment(const sweep *over, running_s *s, const cutting *cut, random_key key,
                          double share, segment_record *record, twl_error *error);
