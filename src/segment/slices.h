/* The chain matrix of a short block from its slices; see slice_plan.h. The lanes hold slices while
 * the coefficients are found, and frequencies when they are summed. */
#pragma once

#include "segment/section.h"
#include "segment/slice_plan.h"

typedef struct slicer slicer;

/* For blocks at the frequencies of `lines`, and for this many threads. NULL if memory runs out. */
slicer *slicer_open(arena *memory, algebra *with, const slice_plan *plan, const cutting *cut,
                    const line_pack *lines, const double *frequencies, size_t packs, int threads);

/* As sections_chain, for every pack of the block. `spare` is scratch. With `checked`, it gives up
 * and returns false if its first slice misses that of sections_chain. */
bool slices_chain(const slicer *by, int thread, algebra *with, const double *samples, size_t count,
                  double *block, const decomposed spare[3], bool checked);
