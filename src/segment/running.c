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
