/* The frequency sweep in packs, and the threads that work on it. How work is split never depends on
 * the number of threads, so neither do the results. */
#pragma once

#include "base/monitor.h"
#include "network/cascade.h"
#include "segment/section.h"

typedef enum { ENGINE_AUTO, ENGINE_DIRECT, ENGINE_LAPACK } engine_kind;

typedef struct {
    engine_kind engine;
    int threads;
    monitor *watch; /* may be NULL */
    double share;   /* of the watched job that this solve is */
} solve_options;

/* One thread's own. */
typedef struct {
    int index;
    algebra with;
    decomposed spare[3];
    line_pack line;
    void *walk;     /* along the segment in hand */
    double *shapes; /* room for one call of a model's `vary` */
} worker;

typedef struct {
    arena memory;
    solve_options options;
    const double *frequencies; /* rising */
    size_t points, packs, lanes;
    size_t size; /* doubles in the four packs of one S */
    worker *workers;
} worker_pool;

/* Close the sweep even after a failure. */
twl_status pool_open(worker_pool *pool, const double *frequencies, size_t points, int modes,
                     const solve_options *options, twl_error *error);
void pool_close(worker_pool *pool);

/* Matrices that LAPACK has had to redo. */
size_t pool_redone(const worker_pool *pool);

/* Calls `task` for each index below `count`, spread over the threads. */
typedef void pool_task(const worker_pool *pool, worker *by, size_t index, void *context);
twl_status pool_each(const worker_pool *pool, size_t count, pool_task *task, void *context,
                     twl_error *error);

void worker_load_line(const worker_pool *pool, worker *by, const cable *of, size_t pack);
