/* The cascade of a loop so far, over the whole sweep. */
#pragma once

#include "segment/worker_pool.h"

/* S of everything cascaded so far, for every pack. */
typedef struct {
    double *packs;
    bool reciprocal; /* it is, and the engine may make use of that */
    bool through;    /* nothing is in it yet */
} running_s;

twl_status running_start(const worker_pool *pool, arena *memory, running_s *s, twl_error *error);

/* Appends `next` to one pack. A junction without a solution leaves NaN in its lane, for
 * terminate_loop to report. Clear `through` once every pack has had something appended. */
void running_append(const running_s *s, worker *by, size_t pack, const decomposed *next,
                    bool first);

/* The four quadrants of S at one point of the sweep, `size` numbers in all. They may be put in
 * `room`. Called from any thread. */
typedef const cplx *point_source(const void *context, size_t point, cplx *room, size_t size);

/* Puts one pack of it in the worker's first spare, and overwrites the second. */
void load_points(const worker_pool *pool, worker *by, size_t pack, point_source *source,
                 const void *context);

twl_status running_append_points(const worker_pool *pool, running_s *s, point_source *source,
                                 const void *context, twl_error *error);
