#include "loop/loop.h"

#include "loop/kept_start.h"
#include "loop/row.h"
#include "loop/station_probes.h"
#include "loop/terminations.h"

#include <string.h>

static twl_status make_grid(loop *path, arena *memory, twl_error *error) {
    double *grid = path->grid = ARENA_NEW(memory, double, path->points + 1);
    if (!grid)
        return FAIL_MEMORY(error);
    path->extra = path->frequencies[0] == 0;
    memcpy(grid + path->extra, path->frequencies, path->points * sizeof(double));
    if (path->extra)
        grid[1] = path->points > 1 ? fmin(1, grid[2] / 2) : 1;
    for (size_t i = 0; path->extra && i < path->count; i++)
        if (element_describe(path->elements[i]).stored)
            grid[1] = fmin(grid[1], element_describe(path->elements[i]).highest);
    return TWL_OK;
}

twl_status loop_prepare(loop *path, cable_cache *cache, const cable_effort *effort,
                        engine_kind engine, arena *memory, note_list *notes, twl_error *error) {
    for (cable_entry *entry = path->cables; entry; entry = entry->next) {
        TRY(cable_cache_prepare(cache, entry, effort, error));
        if (entry->cable->remark)
            notes_add(notes, "%s", entry->cable->remark);
    }
    TRY(make_grid(path, memory, error));
    for (size_t i = 0; i < path->count; i++)
        if (path->elements[i]->kind->prepare)
            TRY(path->elements[i]->kind->prepare(path->elements[i], path, engine, memory, notes,
                                                 error));
    return TWL_OK;
}

void loop_release_cables(loop *path) {
    for (; path->cables; path->cables = path->cables->next)
        cable_entry_release(path->cables);
}

static twl_status solve_over(const loop *path, random_key key, worker_pool *pool, kept_start *kept,
                             loop_solution *solution, twl_error *error) {
    double sections = 1e-9;
    for (size_t i = 0; i < path->count; i++)
        sections += (double)path->elements[i]->cut.count;
    solution->records = ARENA_NEW(&solution->memory, segment_record, path->count);
    const station_probes *probes =
        path->station_count ? probes_new(&pool->memory, path, pool) : NULL;
    if (!solution->records || pool->memory.failed)
        return FAIL_MEMORY(error);
    const loop_work work = {path,   pool, solution->records, pool->options.share / sections,
                            probes, kept};
    running_s s = {0};
    if (!path->first || !path->first->pieces || !kept_start_is_whole(path, path->first))
        TRY(running_start(pool, &pool->memory, &s, error));
    TRY(row_apply(path->first, &path->layout, &work, &s, key, error));
    TRY(terminate_loop(path, pool, probes, &s, solution, error));
    solution->kernel = pool->workers->with.kernel->name;
    solution->redone = pool_redone(pool);
    return TWL_OK;
}

twl_status loop_solve(const loop *path, random_key key, const solve_options *options,
                      kept_start *kept, loop_solution *solution, twl_error *error) {
    *solution = (loop_solution){0};
    worker_pool pool;
    twl_status status = pool_open(&pool, path->grid, path->points + path->extra, path->layout.modes,
                                  options, error);
    if (status == TWL_OK)
        status = solve_over(path, key, &pool, kept, solution, error);
    pool_close(&pool);
    return status;
}

void solution_free(loop_solution *solution) {
    twl_network_free(solution->pairs);
    twl_network_free(solution->wires);
    arena_free(&solution->memory);
    *solution = (loop_solution){0};
}

double loop_length(const loop *path) {
    double lengths[MOST_WIRES] = {0}, longest = 0;
    for (const loop_element *element = path->first; element; element = element->next)
        for (int i = 0; i < element->width; i++)
            longest = fmax(longest, lengths[element_pair(element, i)] += element->cut.length);
    return longest;
}

/* Sweeps of S that are alive at once: one for each open tap or narrow element, and those that
 * elements keep. Among stations, each element is solved in one more. */
static int arrays_needed(const loop_element *element, bool stations) {
    int deepest = 0, stored = 0;
    for (; element; element = element->next) {
        const int own = (element->branch ? 1 + arrays_needed(element->branch, stations) : 0) +
                        (element->on != NULL);
        deepest = own > deepest ? own : deepest;
        stored += element_describe(element).stored;
    }
    return deepest + stored + stations;
}

double loop_memory(const loop *path) {
    const double modes = path->layout.modes, pairs = path->layout.wires ? path->layout.pairs : 0;
    return 4 * sizeof(cplx) * ((double)path->points + 16 * MOST_LANES) *
               ((2 + arrays_needed(path->first, path->station_count > 0)) * modes * modes +
                pairs * pairs) +
           probes_memory(path);
}
