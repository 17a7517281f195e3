#include "loop/loop.h"

#include "loop/element_tap.h"
#include "loop/terminations.h"

#include <string.h>

twl_status loop_prepare(loop *path, engine_kind engine, arena *memory, note_list *notes,
                        twl_error *error) {
    double *grid = path->grid = ARENA_NEW(memory, double, path->points + 1);
    if (!grid)
        return FAIL_MEMORY(error);
    path->extra = path->frequencies[0] == 0;
    memcpy(grid + path->extra, path->frequencies, path->points * sizeof(double));
    if (path->extra)
        grid[1] = path->points > 1 ? fmin(1, grid[2] / 2) : 1;
    for (size_t i = 0; i < path->count; i++)
        if (path->elements[i]->kind == ELEMENT_BLOCK) {
            loop_file *block = &path->elements[i]->block;
            if (path->extra)
                grid[1] = fmin(grid[1], block->file->frequencies[block->file->points - 1]);
            TRY(block_prepare(block, &path->layout, path->points + path->extra, grid, memory, notes,
                              error));
        }
    for (size_t i = 0; i < path->count && engine == ENGINE_AUTO; i++)
        if (path->elements[i]->kind == ELEMENT_CABLE)
            TRY(plan_segment(&path->elements[i]->plan, &path->elements[i]->cut, grid,
                             path->points + path->extra, memory, error));
    return TWL_OK;
}

typedef struct {
    const loop *path;
    const worker_pool *pool;
    segment_record *records;
    double share_per_section;
} loop_work;

static twl_status append_elements(const loop_work *work, running_s *s, const loop_element *element,
                                  random_key key, twl_error *error);

static twl_status append_branch(const loop_work *work, running_s *s, const loop_element *tap,
                                random_key key, twl_error *error) {
    arena memory = {0};
    running_s branch;
    twl_status status = running_start(work->pool, &memory, &branch, error);
    if (status == TWL_OK)
        status = append_elements(work, &branch, tap->branch, key, error);
    if (status == TWL_OK)
        status = append_tap(work->pool, s, &branch, &work->path->layout, tap->end_ohms, error);
    arena_free(&memory);
    return status;
}

static twl_status append_elements(const loop_work *work, running_s *s, const loop_element *element,
                                  random_key key, twl_error *error) {
    for (uint64_t index = 0; element; element = element->next, index++) {
        const random_key own = random_branch(key, index);
        if (element->kind == ELEMENT_TAP)
            TRY(append_branch(work, s, element, own, error));
        else if (element->kind == ELEMENT_BLOCK)
            TRY(append_block(work->pool, s, &element->block, error));
        else
            TRY(append_segment(work->pool, s, &element->cut, &element->plan, own,
                               work->share_per_section * (double)element->cut.count,
                               &work->records[element->number], error));
    }
    return TWL_OK;
}

static twl_status solve_over(const loop *path, random_key key, worker_pool *pool,
                             loop_solution *solution, twl_error *error) {
    double sections = 1e-9;
    for (size_t i = 0; i < path->count; i++)
        sections += (double)path->elements[i]->cut.count;
    solution->records = ARENA_NEW(&solution->memory, segment_record, path->count);
    if (!solution->records)
        return FAIL_MEMORY(error);
    const loop_work work = {path, pool, solution->records, pool->options.share / sections};
    running_s s;
    TRY(running_start(pool, &pool->memory, &s, error));
    TRY(append_elements(&work, &s, path->first, key, error));
    TRY(terminate_loop(path, pool, &s, solution, error));
    solution->kernel = pool->workers->with.kernel->name;
    for (int i = 0; i < pool->options.threads; i++)
        solution->redone += pool->workers[i].with.redone;
    return TWL_OK;
}

twl_status loop_solve(const loop *path, random_key key, const solve_options *options,
                      loop_solution *solution, twl_error *error) {
    *solution = (loop_solution){0};
    worker_pool pool;
    twl_status status = pool_open(&pool, path->grid, path->points + path->extra, path->layout.modes,
                                  options, error);
    if (status == TWL_OK)
        status = solve_over(path, key, &pool, solution, error);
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
    double length = 0;
    for (const loop_element *element = path->first; element; element = element->next)
        length += element->cut.length;
    return length;
}

/* Sweeps of S that are alive at once: one for each open tap, and one for each block. */
static int arrays_needed(const loop_element *element) {
    int deepest = 0, blocks = 0;
    for (; element; element = element->next) {
        const int own = element->kind == ELEMENT_TAP ? 1 + arrays_needed(element->branch) : 0;
        deepest = own > deepest ? own : deepest;
        blocks += element->kind == ELEMENT_BLOCK;
    }
    return deepest + blocks;
}

double loop_memory(const loop *path) {
    const double modes = path->layout.modes, pairs = path->layout.wires ? path->layout.pairs : 0;
    return 4 * sizeof(cplx) * ((double)path->points + 16 * MOST_LANES) *
           ((2 + arrays_needed(path->first)) * modes * modes + pairs * pairs);
}
