#include "segment/running.h"

twl_status running_start(const worker_pool *pool, arena *memory, running_s *s, twl_error *error) {
    *s = (running_s){ARENA_NEW(memory, double, pool->packs * pool->size),
                     pool->options.engine == ENGINE_AUTO, true};
    return s->packs ? TWL_OK : FAIL_MEMORY(error);
}

void running_append(const running_s *s, worker *by, size_t pack, const decomposed *next,
                    bool first) {
    const decomposed so_far = decomposed_at(&by->with, s->packs, pack);
    if (s->through && first)
        decomposed_copy(&by->with, so_far, *next);
    else
        (s->reciprocal ? cascade_s_reciprocal : cascade_s)(&by->with, &so_far, &so_far, next);
}

typedef struct {
    const running_s *s;
    point_source *source;
    const void *context;
} point_work;

void load_points(const worker_pool *pool, worker *by, size_t pack, point_source *source,
                 const void *context) {
    const size_t size = pool->size / 2 / pool->lanes;
    for (size_t lane = 0; lane < pool->lanes; lane++) {
        const cplx *s = source(context, min_size(pack * pool->lanes + lane, pool->points - 1),
                               (cplx *)by->spare[1].ii, size);
        for (size_t i = 0; i < size; i++)
            lane_set(by->spare[0].ii, (int)pool->lanes, i, (int)lane, s[i]);
    }
}

static void append_pack(const worker_pool *pool, worker *by, size_t pack, void *context) {
    const point_work *work = context;
    load_points(pool, by, pack, work->source, work->context);
    running_append(work->s, by, pack, &by->spare[0], true);
}

twl_status running_append_points(const worker_pool *pool, running_s *s, point_source *source,
                                 const void *context, twl_error *error) {
    TRY(pool_each(pool, pool->packs, append_pack, &(point_work){s, source, context}, error));
    s->through = false;
    return TWL_OK;
}
