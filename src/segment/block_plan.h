/* Plans the block method: how many sections make a block at each level, and at which frequencies
 * each level's blocks are built. docs/method.md explains it. */
#pragma once

#include "segment/slice_plan.h"

enum { MOST_LEVELS = 8, PANEL_GRAIN = 8 };

/* A run of the sweep's points. Its start is a multiple of the grain, and so is `nodes`. */
typedef struct {
    size_t first, count;
    int nodes; /* 0: too few points or too rough, so blocks are built at the points themselves */
} panel;

typedef struct {
    size_t sections; /* in a block */
    double tolerance;
    panel *panels; /* each lies within one of the level below */
    size_t panel_count, nodes;
} block_level;

typedef struct {
    int levels; /* 0 if direct evaluation is cheaper */
    block_level level[MOST_LEVELS];
    slice_plan slices; /* of the lowest level */
} block_plan;

typedef struct {
    const cutting *cut;
    size_t sections;
    const double *frequencies;
    size_t points;
    int caution; /* 0 at first; each step up assumes a slower, lossier and rougher cable */
} block_request;

/* The plan depends on neither the kernel nor the threads. Its panels go into the arena. */
twl_status block_plan_choose(block_plan *plan, const block_request *request, arena *memory,
                             twl_error *error);

/* The frequencies that a panel's blocks are built at, padded to the grain. */
static inline size_t panel_size(const panel *part) {
    return part->nodes ? (size_t)part->nodes : divide_up(part->count, PANEL_GRAIN) * PANEL_GRAIN;
}
