#include "segment/builder.h"

enum {
    FEWEST_REPEATS = 4, /* below this, doubling saves nothing */
    MOST_RETREATS = 2
};

typedef struct {
    const worker_pool *pool;
    const cutting *cut;
    const block_plan *plan;
    segment_record *record;
    arena memory;
} builder;

static bool repeats_enough(const cutting *cut) {
    return cut->period && cut->regular / cut->period >= FEWEST_REPEATS;
}

twl_status plan_segment(block_plan *plan, const cutting *cut, const double *frequencies,
                        size_t points, arena *memory, twl_error *error) {
    return block_plan_choose(plan,
                             &(block_request){cut, repeats_enough(cut) ? cut->period : cut->count,
                                              frequencies, points, 0},
                             memory, error);
}

/* By blocks as far as they pass their checks, with a more cautious plan each time one fails. */
static twl_status append_stretch(builder *work, running_s *s, stretch part, twl_error *error) {
    segment_record *record = work->record;
    block_plan plan = *work->plan;
    for (int caution = 1; plan.levels && part.count; caution++) {
        record->levels = plan.levels;
        for (int level = 0; level < plan.levels; level++) {
            record->sections[level] = plan.level[level].sections;
            record->nodes[level] = plan.level[level].nodes;
        }
        TRY(append_blocks(work->pool, s, &part, &plan, &record->estimated_error, error));
        record->retreats += part.count > 0;
        if (!part.count || caution > MOST_RETREATS)
            break;
        TRY(block_plan_choose(&plan,
                              &(block_request){part.cut, part.count, work->pool->frequencies,
                                               work->pool->points, caution},
                              &work->memory, error));
    }
    record->direct_sections += part.count;
    return append_directly(work->pool, s, &part, error);
}

typedef struct {
    running_s *s;
    const running_s *period;
    size_t repeats;
    double share;
} doubling;

static void double_up(const worker_pool *pool, worker *by, size_t pack, void *context) {
    const doubling *work = context;
    decomposed *power = &by->spare[0], *spare = &by->spare[1];
    decomposed_copy(&by->with, *power, decomposed_at(&by->with, work->period->packs, pack));
    bool first = true;
    for (size_t left = work->repeats; left; left >>= 1) {
        if (left & 1) {
            running_append(work->s, by, pack, power, first);
            first = false;
        }
        if (left > 1) {
            cascade_s_reciprocal(&by->with, spare, power, power);
            decomposed_swap(power, spare);
        }
    }
    monitor_advance(pool->options.watch, work->share);
}

static twl_status append_periodic(builder *work, running_s *s, double share, twl_error *error) {
    const cutting *cut = work->cut;
    const size_t repeats = cut->regular / cut->period, done = repeats * cut->period;
    const double doublings = 1.5 * log2((double)repeats);
    const double unit = share / ((double)(cut->period + cut->count - done) + doublings);
    running_s period;
    TRY(running_start(work->pool, &work->memory, &period, error));
    TRY(append_stretch(work, &period, (stretch){cut, 0, cut->period, unit * (double)cut->period},
                       error));
    work->record->estimated_error *= (double)repeats;
    TRY(pool_each(work->pool, work->pool->packs, double_up,
                  &(doubling){s, &period, repeats, unit * doublings / (double)work->pool->packs},
                  error));
    s->through = false;
    return append_stretch(
        work, s, (stretch){cut, done, cut->count - done, unit * (double)(cut->count - done)},
        error);
}

twl_status append_segment(const worker_pool *pool, running_s *s, const cutting *cut,
                          const block_plan *plan, random_key key, double share,
                          segment_record *record, twl_error *error) {
    builder work = {pool, cut, plan, record, {0}};
    for (int i = 0; i < pool->options.threads && cable_terms(cut->cable); i++)
        pool->workers[i].walk = cut->cable->model->open(cut->cable, key, &work.memory);
    record->doubled = pool->options.engine == ENGINE_AUTO && repeats_enough(cut);
    twl_status status;
    if (work.memory.failed)
        status = FAIL_MEMORY(error);
    else if (record->doubled)
        status = append_periodic(&work, s, share, error);
    else
        status = append_stretch(&work, s, (stretch){cut, 0, cut->count, share}, error);
    arena_free(&work.memory);
    return status;
}
