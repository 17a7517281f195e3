#include "segment/blocks.h"

#include "network/forms.h"
#include "segment/chebyshev.h"
#include "segment/slices.h"

#define SLACK 30.0          /* over the planned tolerance, which rests on a stand-in */
#define NOISE 2e-14         /* of a coefficient, against the block's size */
#define LARGEST_BLOCK 300.0 /* norm; converting to S loses its square in precision */
#define ROUND_BYTES 32e6
#define TOP_SHARE 0.15 /* of the time, for the progress bar */

enum { TAILS = 2 };

/* Where a pack of frequencies comes from, in a block of another level. */
typedef struct {
    size_t pack;
    int nodes; /* 0 to copy that pack */
    const double *weights;
} source;

/* A level's nodes, in packs. */
typedef struct {
    size_t packs;
    size_t *starts; /* of each panel, and the end */
    double *frequencies;
    interpolant *interpolants; /* by panel */
    double *tails;             /* by panel: weights that give the last coefficients */
    double *weights;
    source *sources; /* by pack, in the level below */
} grid;

typedef struct {
    double *samples;
    double *blocks[MOST_LEVELS]; /* the one in hand at each level but the top */
} thread_room;

typedef struct {
    double *packs;
    size_t first; /* section */
    double estimate;
    bool failed;
} top_block;

typedef struct {
    arena memory;
    const block_plan *plan;
    const stretch *part;
    running_s *s;
    grid grids[MOST_LEVELS];
    slicer *slices;   /* or NULL */
    line_pack *lines; /* at the lowest level's nodes */
    thread_room *rooms;
    top_block *round;
    size_t good; /* blocks of this round to append */
    double section_share;
} block_work;

/* For `count` frequencies in the panel that holds the sweep's `point`. If that panel is built at
 * its own points, they are the pack that starts at `point`. */
static source source_in(const worker_pool *pool, const block_work *work, int level, size_t point,
                        const double *frequencies, size_t count, double *weights) {
    const block_level *of = &work->plan->level[level];
    size_t index = 0;
    for (size_t end = of->panel_count; end - index > 1;) {
        const size_t middle = (index + end) / 2;
        *(of->panels[middle].first <= point ? &index : &end) = middle;
    }
    const panel *part = &of->panels[index];
    const grid *nodes = &work->grids[level];
    if (!part->nodes)
        return (source){nodes->starts[index] + (point - part->first) / pool->lanes, 0, NULL};
    for (size_t lane = 0; lane < pool->lanes; lane++)
        interpolant_weights(&nodes->interpolants[index], frequencies[min_size(lane, count - 1)],
                            weights + lane, pool->lanes);
    return (source){nodes->starts[index], part->nodes, weights};
}

static void place_panel(const worker_pool *pool, block_work *work, int level, size_t index) {
    const panel *part = &work->plan->level[level].panels[index];
    grid *nodes = &work->grids[level];
    const size_t lanes = pool->lanes, start = nodes->starts[index], size = panel_size(part);
    const double *own = pool->frequencies + part->first;
    double *frequencies = nodes->frequencies + start * lanes;
    nodes->starts[index + 1] = start + size / lanes;
    for (size_t i = 0; i < size; i++)
        frequencies[i] = own[min_size(i, part->count - 1)];
    if (part->nodes) {
        chebyshev_nodes(own[0], own[part->count - 1], part->nodes, frequencies);
        nodes->interpolants[index] = interpolant_on(frequencies, part->nodes);
    }
    for (size_t tail = 0; part->nodes && tail < TAILS; tail++)
        chebyshev_coefficient(part->nodes, part->nodes - 1 - (int)tail,
                              nodes->tails + (index * TAILS + tail / lanes) * MOST_NODES * lanes +
                                  tail % lanes,
                              lanes);
    for (size_t done = 0; level && done < size; done += lanes) {
        const size_t pack = start + done / lanes;
        nodes->sources[pack] =
            source_in(pool, work, level - 1, part->first + (part->nodes ? 0 : done),
                      frequencies + done, lanes, nodes->weights + pack * MOST_NODES * lanes);
    }
}

static twl_status lay_out(const worker_pool *pool, block_work *work, size_t *round_size,
                          twl_error *error) {
    arena *memory = &work->memory;
    const int levels = work->plan->levels;
    const size_t threads = (size_t)pool->options.threads;
    work->rooms = ARENA_NEW(memory, thread_room, threads);
    for (int level = 0; level < levels; level++) {
        const block_level *of = &work->plan->level[level];
        grid *nodes = &work->grids[level];
        *nodes = (grid){
            .packs = of->nodes / pool->lanes,
            .starts = ARENA_NEW(memory, size_t, of->panel_count + 1),
            .frequencies = ARENA_NEW(memory, double, of->nodes),
            .interpolants = ARENA_NEW(memory, interpolant, of->panel_count),
            .tails = ARENA_NEW(memory, double, of->panel_count *TAILS *MOST_NODES * pool->lanes),
            .weights = ARENA_NEW(memory, double, level ? of->nodes *MOST_NODES : 0),
            .sources = ARENA_NEW(memory, source, of->nodes / pool->lanes)};
        if (memory->failed)
            return FAIL_MEMORY(error);
        for (size_t index = 0; index < of->panel_count; index++)
            place_panel(pool, work, level, index);
        for (size_t t = 0; t < threads && level + 1 < levels; t++)
            work->rooms[t].blocks[level] = ARENA_NEW(memory, double, nodes->packs * pool->size);
    }
    for (size_t t = 0; t < threads; t++)
        work->rooms[t].samples =
            ARENA_NEW(memory, double, work->plan->level[0].sections *sample_size(work->part->cut));
    const size_t top_size = work->grids[levels - 1].packs * pool->size,
                 blocks = divide_up(work->part->count, work->plan->level[levels - 1].sections);
    *round_size = min_size(
        blocks,
        threads *
            (size_t)fmax(1, fmin(8, ROUND_BYTES / (double)(top_size * sizeof(double) * threads))));
    work->round = ARENA_NEW(memory, top_block, *round_size);
    for (size_t i = 0; work->round && i < *round_size; i++)
        work->round[i].packs = ARENA_NEW(memory, double, top_size);
    algebra *with = &pool->workers->with;
    work->lines = ARENA_NEW(memory, line_pack, work->grids[0].packs);
    for (size_t pack = 0; !memory->failed && pack < work->grids[0].packs; pack++) {
        work->lines[pack] = line_make(memory, with);
        if (!memory->failed)
            line_load(with, &work->lines[pack], work->part->cut->cable,
                      work->grids[0].frequencies + pack * pool->lanes, pool->lanes);
    }
    if (work->plan->slices.sections && !memory->failed)
        work->slices =
            slicer_open(memory, with, &work->plan->slices, work->part->cut, work->lines,
                        work->grids[0].frequencies, work->grids[0].packs, pool->options.threads);
    return memory->failed ? FAIL_MEMORY(error) : TWL_OK;
}

static void fetch(const algebra *with, double *out, const double *block, const source *from) {
    const size_t size = 4 * with->size;
    if (from->nodes)
        with->kernel->interpolate(size / (size_t)with->kernel->lanes, out,
                                  block + from->pack * size, from->nodes, from->weights);
    else
        pack_copy(with, out, block + from->pack * size, 4);
}

static double chain_norm(const algebra *with, const double *chain) {
    double most = 0;
    for (size_t i = 0; i < 4; i++)
        most = max_or_nan(most, pack_norm(with, chain + i * with->size));
    return most;
}

static void check_block(const worker_pool *pool, const block_work *work, worker *by, int level,
                        const double *block, top_block *top) {
    const block_level *of = &work->plan->level[level];
    const grid *nodes = &work->grids[level];
    double worst = 0;
    for (size_t index = 0; index < of->panel_count; index++) {
        const double size =
            chain_norm(&by->with, block + (nodes->starts[index + 1] - 1) * pool->size);
        double tail = 0;
        for (size_t done = 0; of->panels[index].nodes && done < TAILS; done += pool->lanes) {
            fetch(&by->with, by->spare[0].ii, block,
                  &(source){nodes->starts[index], of->panels[index].nodes,
                            nodes->tails + (index * TAILS + done) * MOST_NODES * pool->lanes});
            tail = max_or_nan(tail, chain_norm(&by->with, by->spare[0].ii));
        }
        const double noise = NOISE * sqrt(1 + (double)of->sections / 16);
        top->failed |= !(size < LARGEST_BLOCK && tail < size * (SLACK * of->tolerance + noise));
        worst = max_or_nan(worst, tail);
    }
    /* A stop band can be narrow, so the top level is looked at everywhere. */
    for (size_t pack = 0; level + 1 == work->plan->levels && pack < nodes->packs; pack++)
        top->failed |= !(chain_norm(&by->with, block + pack * pool->size) < LARGEST_BLOCK);
    top->estimate += worst;
}

/* The first slice of each top block is checked. */
static void build_lowest(const worker_pool *pool, const block_work *work, worker *by, size_t first,
                         size_t count, double *block, top_block *top) {
    const size_t packs = work->grids[0].packs;
    const double share = (1 - TOP_SHARE) * work->section_share * (double)count;
    double *samples = work->rooms[by->index].samples;
    cutting_sample(work->part->cut, by->walk, first, count, samples, by->shapes);
    if (work->slices)
        top->failed |= !slices_chain(work->slices, by->index, &by->with, samples, count, block,
                                     by->spare, first == top->first) ||
                       !monitor_advance(pool->options.watch, share);
    for (size_t pack = 0; !work->slices && pack < packs && !top->failed; pack++) {
        const decomposed chain = decomposed_at(&by->with, block, pack);
        sections_chain(&by->with, &work->lines[pack], samples, sample_size(work->part->cut), count,
                       &chain);
        top->failed |= !monitor_advance(pool->options.watch, share / (double)packs);
    }
}

static void build_block(const worker_pool *pool, const block_work *work, worker *by, int level,
                        size_t first, size_t count, double *block, top_block *top) {
    const grid *nodes = &work->grids[level];
    const thread_room *own = &work->rooms[by->index];
    if (level == 0)
        build_lowest(pool, work, by, first, count, block, top);
    for (size_t done = 0; level > 0 && done < count && !top->failed;
         done += work->plan->level[level - 1].sections) {
        double *piece = own->blocks[level - 1];
        build_block(pool, work, by, level - 1, first + done,
                    min_size(work->plan->level[level - 1].sections, count - done), piece, top);
        for (size_t pack = 0; pack < nodes->packs; pack++) {
            const decomposed chain = decomposed_at(&by->with, block, pack);
            fetch(&by->with, done ? by->spare[0].ii : chain.ii, piece, &nodes->sources[pack]);
            if (done) {
                cascade_chain(&by->with, &by->spare[1], &chain, &by->spare[0]);
                decomposed_copy(&by->with, chain, by->spare[1]);
            }
        }
    }
    check_block(pool, work, by, level, block, top);
}

static void build_top_block(const worker_pool *pool, worker *by, size_t index, void *context) {
    const block_work *work = context;
    const int level = work->plan->levels - 1;
    const size_t each = work->plan->level[level].sections;
    top_block *top = &work->round[index];
    *top = (top_block){top->packs, work->part->first + index * each, 0, false};
    build_block(pool, work, by, level, top->first, min_size(each, work->part->count - index * each),
                top->packs, top);
}

static void join_top_blocks(const worker_pool *pool, worker *by, size_t pack, void *context) {
    const block_work *work = context;
    const size_t point = pack * pool->lanes;
    _Alignas(64) double weights[MOST_NODES * MOST_LANES];
    const source from = source_in(pool, work, work->plan->levels - 1, point,
                                  pool->frequencies + point, pool->points - point, weights);
    for (size_t i = 0; i < work->good; i++) {
        fetch(&by->with, by->spare[0].ii, work->round[i].packs, &from);
        convert_decomposed(&by->with, TWL_T, &by->spare[1], TWL_A, &by->spare[0]);
        reciprocal_t_to_s(&by->with, &by->spare[0], &by->spare[1]);
        running_append(work->s, by, pack, &by->spare[0], i == 0);
    }
}

static twl_status run_rounds(const worker_pool *pool, block_work *work, stretch *part,
                             double *estimate, twl_error *error) {
    size_t round_size;
    TRY(lay_out(pool, work, &round_size, error));
    const size_t each = work->plan->level[work->plan->levels - 1].sections;
    for (bool whole = true; part->count && whole;) {
        const size_t blocks = min_size(round_size, divide_up(part->count, each));
        TRY(pool_each(pool, blocks, build_top_block, work, error));
        for (work->good = 0; work->good < blocks && !work->round[work->good].failed; work->good++)
            *estimate += work->round[work->good].estimate;
        whole = work->good == blocks;
        TRY(pool_each(pool, pool->packs, join_top_blocks, work, error));
        const size_t done = min_size(work->good * each, part->count);
        work->s->through &= done == 0;
        part->first += done;
        part->count -= done;
        part->share = work->section_share * (double)part->count;
        monitor_advance(pool->options.watch, TOP_SHARE * work->section_share * (double)done);
    }
    return TWL_OK;
}

twl_status append_blocks(const worker_pool *pool, running_s *s, stretch *part,
                         const block_plan *plan, double *estimate, twl_error *error) {
    block_work work = {
        .plan = plan, .part = part, .s = s, .section_share = part->share / (double)part->count};
    const twl_status status = run_rounds(pool, &work, part, estimate, error);
    arena_free(&work.memory);
    return status;
}
