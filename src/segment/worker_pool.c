#include "segment/worker_pool.h"

#include <omp.h>

twl_status pool_open(worker_pool *pool, const double *frequencies, size_t points, int modes,
                     const solve_options *options, twl_error *error) {
    *pool = (worker_pool){.options = *options, .frequencies = frequencies, .points = points};
    const kernel *lanes;
    TRY(kernel_choose(&lanes, error));
    if (options->engine == ENGINE_LAPACK || modes > lanes->largest)
        lanes = &kernel_lapack;
    pool->lanes = (size_t)lanes->lanes;
    pool->packs = divide_up(points, pool->lanes);
    pool->workers = ARENA_NEW(&pool->memory, worker, (size_t)options->threads);
    for (int i = 0; pool->workers && i < options->threads; i++) {
        worker *by = &pool->workers[i];
        by->index = i;
        by->with = algebra_make(&pool->memory, lanes, modes);
        for (size_t j = 0; j < COUNT_OF(by->spare); j++)
            by->spare[j] = decomposed_make(&pool->memory, &by->with);
        by->line = line_make(&pool->memory, &by->with);
        by->shapes = ARENA_NEW(&pool->memory, double,
                               (size_t)2 * MOST_SPANS * MOST_TERMS * (size_t)modes * (size_t)modes);
        pool->size = 4 * by->with.size;
    }
    return pool->memory.failed ? FAIL_MEMORY(error) : TWL_OK;
}

void pool_close(worker_pool *pool) {
    arena_free(&pool->memory);
}

size_t pool_redone(const worker_pool *pool) {
    size_t count = 0;
    for (int i = 0; i < pool->options.threads; i++)
        count += pool->workers[i].with.redone;
    return count;
}

static void take_tasks(const worker_pool *pool, worker *by, atomic_size_t *next, size_t count,
                       pool_task *task, void *context) {
    const unsigned saved = subnormals_off();
    const monitor *watch = pool->options.watch;
    /* Neighbouring tasks often share a walk along the cable, so a thread takes a few in a row. */
    const size_t batch = 1 + count / (64 * (size_t)pool->options.threads);
    for (size_t first; (first = atomic_fetch_add(next, batch)) < count;)
        for (size_t i = first; i < min_size(count, first + batch) && !(watch && watch->cancelled);
             i++)
            task(pool, by, i, context);
    subnormals_restore(saved);
}

twl_status pool_each(const worker_pool *pool, size_t count, pool_task *task, void *context,
                     twl_error *error) {
    atomic_size_t next = 0;
    atomic_int busy = 0;
    if (pool->options.threads == 1 || count == 1) {
        take_tasks(pool, pool->workers, &next, count, task, context);
    } else {
#pragma omp parallel num_threads(pool->options.threads)
        {
            busy++;
            take_tasks(pool, &pool->workers[omp_get_thread_num()], &next, count, task, context);
            monitor_leave(pool->options.watch, &busy);
        }
    }
    return monitor_advance(pool->options.watch, 0) ? TWL_OK
                                                   : FAIL(error, TWL_CANCELLED, "cancelled");
}

void worker_load_line(const worker_pool *pool, worker *by, const cable *of, size_t pack) {
    const size_t first = pack * pool->lanes;
    line_load(&by->with, &by->line, of, pool->frequencies + first, pool->points - first);
}
