/* Sections go in rounds, so memory does not grow with their number: sample a round once, then take
 * every pack through it. A sweep with few packs also splits the round into strands along the cable,
 * to give every thread work. */
#include "segment/direct.h"

enum {
    ENOUGH_TASKS = 16,
    STRAND_SECTIONS = 1024,
    ROUND_BYTES = 8 << 20,
    TASK_WORK = 1 << 24, /* sections × n³: a fraction of a second, so that a cancel is seen soon */
    SAMPLING_TASKS = 8
};

typedef struct {
    const cutting *cut;
    running_s *s;
    size_t first, count; /* sections of this round */
    size_t strands, strand_sections;
    double share; /* of one section at one pack */
    double *samples;
    running_s partial; /* strands × packs */
} round_work;

static void sample_some(const worker_pool *pool, worker *by, size_t index, void *context) {
    (void)pool;
    const round_work *work = context;
    const size_t each = 2 * divide_up(work->count, (size_t)2 * SAMPLING_TASKS),
                 first = index * each;
    if (first < work->count)
        cutting_sample(work->cut, by->walk, work->first + first,
                       min_size(each, work->count - first),
                       work->samples + first * sample_size(work->cut), by->shapes);
}

static void cascade_strand(const worker_pool *pool, worker *by, size_t index, void *context) {
    const round_work *work = context;
    const size_t first = index / pool->packs * work->strand_sections;
    const size_t end = min_size(first + work->strand_sections, work->count);
    const running_s *target = work->strands > 1 ? &work->partial : work->s;
    worker_load_line(pool, by, work->cut->cable, index % pool->packs);
    decomposed section;
    for (size_t i = first; i < end; i++) {
        if (i == first || cable_terms(work->cut->cable)) /* a uniform cable's are all the same */
            section = section_scattering(&by->with, &by->line,
                                         work->samples + i * sample_size(work->cut), by->spare);
        running_append(target, by, index, &section, i == first);
    }
    monitor_advance(pool->options.watch, work->share * (double)(end - first));
}

static void join_strands(const worker_pool *pool, worker *by, size_t pack, void *context) {
    const round_work *work = context;
    for (size_t strand = 0; strand * work->strand_sections < work->count; strand++) {
        const decomposed next =
            decomposed_at(&by->with, work->partial.packs, strand * pool->packs + pack);
        running_append(work->s, by, pack, &next, strand == 0);
    }
}

static twl_status run_rounds(const worker_pool *pool, round_work *work, size_t end,
                             twl_error *error) {
    for (; work->first < end; work->first += work->count) {
        work->count = min_size(work->strands * work->strand_sections, end - work->first);
        TRY(pool_each(pool, work->count > 64 ? SAMPLING_TASKS : divide_up(work->count, 2),
                      sample_some, work, error));
        TRY(pool_each(pool, divide_up(work->count, work->strand_sections) * pool->packs,
                      cascade_strand, work, error));
        if (work->strands > 1)
            TRY(pool_each(pool, pool->packs, join_strands, work, error));
        work->s->through = false;
    }
    return TWL_OK;
}

twl_status append_directly(const worker_pool *pool, running_s *s, const stretch *part,
                           twl_error *error) {
    if (!part->count)
        return TWL_OK;
    const size_t n = (size_t)part->cut->cable->layout.modes, size = sample_size(part->cut);
    round_work work = {.cut = part->cut,
                       .s = s,
                       .first = part->first,
                       .share = part->share / (double)part->count / (double)pool->packs};
    work.strands = min_size(divide_up(ENOUGH_TASKS, pool->packs), divide_up(part->count, 64));
    size_t sections =
        min_size(ROUND_BYTES / (work.strands * size * sizeof(double)), TASK_WORK / (n * n * n));
    sections = min_size(min_size(sections, STRAND_SECTIONS), divide_up(part->count, work.strands));
    work.strand_sections = 2 * divide_up(max_size(sections, 1), 2);

    arena memory = {0};
    work.samples = ARENA_NEW(&memory, double, work.strands *work.strand_sections *size);
    if (work.strands > 1)
        work.partial =
            (running_s){ARENA_NEW(&memory, double, work.strands * pool->packs * pool->size),
                        pool->options.engine == ENGINE_AUTO, true};
    const twl_status status = memory.failed
                                  ? FAIL_MEMORY(error)
                                  : run_rounds(pool, &work, part->first + part->count, error);
    arena_free(&memory);
    return status;
}
