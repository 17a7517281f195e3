#include "loop/kept_start.h"

#include "loop/loop.h"

/* A piece is planned as part of a cable this many times as long. It may then be a single block,
 * joined once at every frequency, and takes only its share of the error allowed. */
enum { PLANNED_PIECES = 8 };

void kept_start_clear(kept_start *kept) {
    arena_free(&kept->memory);
    *kept = (kept_start){0};
}

double kept_start_memory(const loop *path, const loop_element *element) {
    const double modes = element->layout.modes;
    return 4 * sizeof(cplx) * (double)path->points * modes * modes;
}

bool kept_start_is_whole(const loop *path, const loop_element *element) {
    return path->count == 1 && !element->on;
}

static double piece_start(const loop_element *element, size_t piece) {
    return piece ? element->piece_ends[piece - 1] : 0;
}

static twl_status cut_piece(cutting *cut, const loop_element *element, const loop *path,
                            size_t piece, twl_error *error) {
    const double from = piece_start(element, piece);
    return cutting_plan(cut, element->cut.cable, element->cut.start + from,
                        element->piece_ends[piece] - from, 0, path->frequencies[path->points - 1],
                        error);
}

static twl_status plan_piece(block_plan *plan, const cutting *cut, const loop *path, arena *memory,
                             twl_error *error) {
    const block_request request = {.cut = cut,
                                   .sections = PLANNED_PIECES * cut->count,
                                   .frequencies = path->grid,
                                   .points = path->points + path->extra};
    return block_plan_choose(plan, &request, memory, error);
}

twl_status plan_last_piece(block_plan *plan, const loop_element *element, const loop *path,
                           arena *memory, twl_error *error) {
    cutting cut;
    TRY(cut_piece(&cut, element, path, element->pieces - 1, error));
    return plan_piece(plan, &cut, path, memory, error);
}

static twl_status add_piece(const loop_element *element, const block_plan *last,
                            const loop_work *work, random_key key, double share_per_metre,
                            twl_error *error) {
    kept_start *kept = work->kept;
    cutting cut;
    TRY(cut_piece(&cut, element, work->path, kept->pieces, error));
    arena memory = {0};
    block_plan plan = *last;
    twl_status status = kept->pieces + 1 < element->pieces
                            ? plan_piece(&plan, &cut, work->path, &memory, error)
                            : TWL_OK;
    const size_t redone = pool_redone(work->pool);
    if (status == TWL_OK)
        status = append_segment(work->pool, &kept->s, &cut, &plan, key,
                                share_per_metre * cut.length, &kept->record, error);
    kept->redone += pool_redone(work->pool) - redone;
    kept->pieces++;
    arena_free(&memory);
    return status;
}

static twl_status catch_up(const loop_element *element, const block_plan *last,
                           const loop_work *work, random_key key, twl_error *error) {
    kept_start *kept = work->kept;
    if (kept->pieces > element->pieces)
        kept_start_clear(kept);
    if (!kept->pieces)
        TRY(running_start(work->pool, &kept->memory, &kept->s, error));
    work->pool->workers->with.redone += kept->redone;
    const double share = work->share_per_section * (double)element->cut.count,
                 left = element->cut.length - piece_start(element, kept->pieces);
    if (kept->pieces == element->pieces)
        monitor_advance(work->pool->options.watch, share);
    while (kept->pieces < element->pieces)
        TRY(add_piece(element, last, work, key, share / left, error));
    return TWL_OK;
}

typedef struct {
    const running_s *s, *kept;
} kept_join;

static void join_pack(const worker_pool *pool, worker *by, size_t pack, void *context) {
    (void)pool;
    const kept_join *join = context;
    const decomposed next = decomposed_at(&by->with, join->kept->packs, pack);
    running_append(join->s, by, pack, &next, true);
}

twl_status append_in_pieces(const loop_element *element, const block_plan *last,
                            const loop_work *work, running_s *s, random_key key, twl_error *error) {
    kept_start *kept = work->kept;
    const twl_status status = catch_up(element, last, work, key, error);
    if (status != TWL_OK) {
        kept_start_clear(kept);
        return status;
    }
    work->records[element->number] = kept->record;
    if (!s->packs) {
        *s = kept->s;
        return TWL_OK;
    }
    TRY(pool_each(work->pool, work->pool->packs, join_pack, &(kept_join){s, &kept->s}, error));
    s->through = false;
    return TWL_OK;
}
