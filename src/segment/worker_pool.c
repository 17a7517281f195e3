#include "segment/worker_pool.h"

#include <omp.h>

twl_status sweep_open(sweep *over, const double *frequencies, size_t points, int modes,
                      const solve_options *options, twl_error *error) {
    *over = (sweep){.options = *options, .frequencies = frequencies, .points = points};
    const kernel *lanes;
    TRY(kernel_choose(&lanes, error));
    if (options->engine == ENGINE_LAPACK || modes > lanes->largest)
        lanes = &kernel_lapack;
    over->lanes = (size_t)lanes->lanes;
    over->packs = divide_up(points, over->lanes);
    over->workers = ARENA_NEW(&over->memory, worker, (size_t)options->threads);
    for (int i = 0; over->workers && i < options->threads; i++) {
        worker *by = &over->workers[i];
        by->index = i;
        by->with = algebra_make(&over->memory, lanes, modes);
        for (size_t j = 0; j < COUNT_OF(by->spare); j++)
            by->spare[j] = decomposed_make(&over->memory, &by->with);
        by->line = line_make(&over->memory, &by->with);
        by->shapes = ARENA_NEW(&over->memory, double,
                               (size_t)2 * MOST_SPANS * MOST_TERMS * (size_t)modes * (size_t)modes);
        over->size = 4 * by->with.size;
    }
    return over->memory.failed ? FAIL_MEMORY(error) : TWL_OK;
}

void sweep_close(sweep *over) {
    arena_free(&over->memory);
}

static void take_tasks(const sweep *over, worker *by, atomic_size_t *next, size_t count,
                       sweep_task *task, void *context) {
    const unsigned saved = subnormals_off();
    const monitor *watch = over->options.watch;
    /* Neighbouring tasks often share a walk along the cable, so a thread takes a few in a row. */
    const size_t batch = 1 + count / (64 * (size_t)over->options.threads);
    for (size_t first; (first = atomic_fetch_add(next, batch)) < count;)
        for (size_t i = first; i < min_size(count, first + batch) && !(watch && watch->cancelled);
             i++)
            task(over, by, i, context);
    subnormals_restore(saved);
}

twl_status sweep_each(const sweep *over, size_t count, sweep_task *task, void *context,
                      twl_error *error) {
    atomic_size_t next = 0;
    atomic_int busy = 0;
    if (over->options.threads == 1 || count == 1) {
        take_tasks(over, over->workers, &next, count, task, context);
    } else {
#pragma omp parallel num_threads(over->options.threads)
        {
            busy++;
            take_tasks(over, &over->workers[omp_get_thread_num()], &next, count, task, context);
            monitor_leave(over->options.watch, &busy);
        }
    }
    return monitor_advance(over->options.watch, 0) ? TWL_OK
                                                   : FAIL(error, TWL_CANCELLED, "cancelled");
}

void sweep_load_line(const sweep *over, worker *by, const cable *of, size_t pack) {
    const size_t first = pack * over->lanes;
    line_load(&by->with, &by->line, of, over->frequencies + first, over->points - first);
}
