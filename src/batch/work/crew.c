#include "batch/work/crew.h"

#include <omp.h>
#include <stdlib.h>

twl_status crew_open(crew *made, job *of, void *context, twl_error *error) {
    *made = (crew){.of = of,
                   .runs = calloc((size_t)of->options.threads, sizeof(case_run)),
                   .context = context};
    for (int i = 0; made->runs && i < of->options.threads; i++)
        made->runs[i].of = of;
    return made->runs ? TWL_OK : FAIL_MEMORY(error);
}

void crew_close(crew *all) {
    for (int i = 0; all->runs && i < all->of->options.threads; i++)
        case_run_clear(&all->runs[i]);
    free(all->runs);
}

static void take_pieces(crew *all, case_run *current, atomic_size_t *next, size_t end) {
    monitor *watch = &all->of->watch;
    for (size_t first;
         monitor_advance(watch, 0) && (first = atomic_fetch_add(next, all->grain)) < end;)
        for (size_t piece = first; piece < min_size(end, first + all->grain) && !watch->cancelled;
             piece++)
            all->work(all->context, current, piece);
}

/* With few pieces, or large ones, the threads work inside each piece instead. */
void crew_work(crew *all, size_t first, size_t end, double available) {
    const int threads = all->of->options.threads;
    const bool side_by_side = threads > 1 && end - first >= 4 * (size_t)threads &&
                              2 * all->of->scenario->memory * threads < available;
    for (int i = 0; i < threads; i++)
        all->runs[i].threads = side_by_side ? 1 : threads;
    atomic_size_t next = first;
    atomic_int busy = 0;
    if (!side_by_side) {
        take_pieces(all, all->runs, &next, end);
        return;
    }
#pragma omp parallel num_threads(threads)
    {
        busy++;
        take_pieces(all, &all->runs[omp_get_thread_num()], &next, end);
        monitor_leave(&all->of->watch, &busy);
    }
}

void crew_drop_starts(crew *all) {
    for (int i = 0; i < all->of->options.threads; i++)
        kept_start_clear(&all->runs[i].kept);
}

void crew_stop(crew *all, twl_status status, const twl_error *cause) {
    int none = TWL_OK;
    if (atomic_compare_exchange_strong(&all->status, &none, (int)status))
        all->error = *cause;
    all->of->watch.cancelled = true;
}

twl_status crew_status(crew *all, twl_error *error) {
    if (!all->of->watch.cancelled)
        return TWL_OK;
    crew_stop(all, TWL_CANCELLED, &(twl_error){"cancelled"});
    return FAIL(error, all->status, "%s", all->error.message);
}
