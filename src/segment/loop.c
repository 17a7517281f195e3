#include "segment/loop.h"

#include "segment/finish.h"

#include <string.h>

typedef struct {
    const sweep *over;
    segment_record *records;
    double share_per_section;
} loop_work;

static twl_status append_elements(const loop_work *work, running_s *s, const loop_element *element,
                                  random_key key, twl_error *error) {
    for (uint64_t index = 0; element; element = element->next, index++)
        TRY(append_segment(work->over, s, &element->cut, random_branch(key, index),
                           work->share_per_section * (double)element->cut.count,
                           &work->records[element->segment], error));
    return TWL_OK;
}

static twl_status solve_over(const loop *path, random_key key, sweep *over, loop_solution *solution,
                             twl_error *error) {
    double sections = 1;
    for (size_t i = 0; i < path->segment_count; i++)
        sections += (double)path->segments[i]->cut.count;
    const loop_work work = {over, solution->records, over->options.share / sections};
    running_s s;
    TRY(running_start(over, &over->memory, &s, error));
    TRY(append_elements(&work, &s, path->first, key, error));
    TRY(finish_loop(path, over, &s, solution, error));
    solution->kernel = over->workers->with.kernel->name;
    for (int i = 0; i < over->options.threads; i++)
        solution->redone += over->workers[i].with.redone;
    return TWL_OK;
}

twl_status loop_solve(const loop *path, random_key key, const solve_options *options,
                      loop_solution *solution, twl_error *error) {
    *solution = (loop_solution){0};
    solution->records = ARENA_NEW(&solution->memory, segment_record, path->segment_count);
    double *frequencies = ARENA_NEW(&solution->memory, double, path->points + 1);
    if (!solution->records || !frequencies)
        return FAIL_MEMORY(error);

    /* Phase delay at 0 Hz is a limit, which an extra point just above it supplies. */
    const size_t extra = path->frequencies[0] == 0;
    memcpy(frequencies + extra, path->frequencies, path->points * sizeof(double));
    if (extra)
        frequencies[1] = path->points > 1 ? fmin(1, frequencies[2] / 2) : 1;

    sweep over;
    twl_status status =
        sweep_open(&over, frequencies, path->points + extra, path->layout.modes, options, error);
    if (status == TWL_OK)
        status = solve_over(path, key, &over, solution, error);
    sweep_close(&over);
    return status;
}

void solution_free(loop_solution *solution) {
    twl_network_free(solution->pairs);
    twl_network_free(solution->wires);
    arena_free(&solution->memory);
    *solution = (loop_solution){0};
}

double loop_length(const loop *path) {
    double length = 0;
    for (const loop_element *element = path->first; element; element = element->next)
        length += element->cut.length;
    return length;
}

double loop_memory(const loop *path) {
    const double modes = path->layout.modes, pairs = path->layout.pairs;
    return 4 * sizeof(cplx) * ((double)path->points + 16 * MOST_LANES) *
           (2 * modes * modes + pairs * pairs);
}
