/* An element that is narrower than its row is solved at its own size. Its S is then spread over the
 * row's modes, beside a through for the others, and joined by Table 2 like any other. From a row's
 * first station on, each element is solved apart, so that the stations can follow each join. */
#include "loop/row.h"

#include "loop/station_probes.h"
#include "network/ends.h"

#include <string.h>

typedef struct {
    const loop_element *element;
    const mode_layout *row;
    const worker_pool *pool; /* the element's */
    running_s s;
    double common; /* the reflection of the common modes that end on it */
} narrow_element;

/* The row's mode that is the element's `mode` in one of its copies. */
static int row_mode(const loop_element *element, const mode_layout *row, int copy, int mode) {
    const int pairs = element->layout.pairs;
    if (mode >= 2 * pairs)
        return mode + 2 * (row->pairs - pairs);
    return mode / pairs * row->pairs + element_pair(element, copy * pairs + mode % pairs);
}

static void set_mode(cplx *s, int n, int mode, double reflection, double through) {
    for (int quadrant = 0; quadrant < 4; quadrant++)
        s[(quadrant * n + mode) * n + mode] = quadrant % 3 ? through : reflection;
}

static const cplx *spread(const void *context, size_t point, cplx *s, size_t size) {
    const narrow_element *part = context;
    const loop_element *element = part->element;
    const int n = part->row->modes, own = element->layout.modes, lanes = (int)part->pool->lanes;
    const double *pack = part->s.packs + point / part->pool->lanes * part->pool->size;
    memset(s, 0, size * sizeof(cplx));
    for (int mode = 0; mode < n; mode++)
        set_mode(s, n, mode, 0, 1);
    for (int i = 0; part->row->wires && !element->layout.wires && i < element->width; i++)
        set_mode(s, n, part->row->pairs + element_pair(element, i), part->common, 0);
    for (int copy = 0; !part->s.through && copy < element->width / element->layout.pairs; copy++)
        for (int i = 0; i < 4 * own; i++) {
            cplx *out = s + (i / own * n + row_mode(element, part->row, copy, i % own)) * n;
            for (int j = 0; j < own; j++)
                out[row_mode(element, part->row, copy, j)] =
                    lane_get(pack, lanes, (size_t)i * (size_t)own + (size_t)j,
                             (int)(point % part->pool->lanes));
        }
    return s;
}

static void spread_stations(const loop_element *element, const mode_layout *row,
                            const loop_work *work) {
    int modes[MOST_PORTS];
    for (int mode = 0; mode < element->layout.modes; mode++)
        modes[mode] = row_mode(element, row, 0, mode);
    probes_widen(work->probes, work->pool->points, stations_of(work->path, element), modes,
                 element->layout.modes);
}

static twl_status apply_narrow(const loop_element *element, const mode_layout *row,
                               const loop_work *work, running_s *s, random_key key,
                               twl_error *error) {
    const worker_pool *whole = work->pool;
    worker_pool pool;
    loop_work own = *work;
    own.pool = &pool;
    narrow_element part = {.element = element,
                           .row = row,
                           .pool = &pool,
                           .common = reflection_of(work->path->common_ohms, COMMON_OHMS)};
    twl_status status = pool_open(&pool, whole->frequencies, whole->points, element->layout.modes,
                                  &whole->options, error);
    if (status == TWL_OK)
        status = running_start(&pool, &pool.memory, &part.s, error);
    if (status == TWL_OK)
        status = element->kind->apply(element, &own, &part.s, key, error);
    if (status == TWL_OK && work->probes)
        spread_stations(element, row, work);
    if (status == TWL_OK) {
        s->reciprocal &= part.s.reciprocal;
        status = running_append_points(whole, s, spread, &part, error);
        whole->workers->with.redone += pool_redone(&pool);
    }
    pool_close(&pool);
    return status;
}

static bool spans_row(const loop_element *element, const mode_layout *row) {
    bool whole = element->layout.pairs == row->pairs && element->layout.modes == row->modes &&
                 lone_wires(&element->layout) == lone_wires(row);
    for (int i = 0; whole && i < row->pairs; i++)
        whole = element_pair(element, i) == i;
    return whole;
}

static twl_status apply_element(const loop_element *element, const mode_layout *row,
                                const loop_work *work, running_s *s, random_key key,
                                twl_error *error) {
    return spans_row(element, row) ? element->kind->apply(element, work, s, key, error)
                                   : apply_narrow(element, row, work, s, key, error);
}

typedef struct {
    const station_probes *probes;
    station_range all; /* those of the row so far, and from `split` on those of the element */
    size_t split;
    const running_s *s;
    running_s element;
} station_join;

static void join_pack(const worker_pool *pool, worker *by, size_t pack, void *context) {
    const station_join *join = context;
    const decomposed one = decomposed_at(&by->with, join->s->packs, pack),
                     two = decomposed_at(&by->with, join->element.packs, pack);
    if (join->s->through)
        decomposed_fill(&by->with, one, 0, 1);
    if (join->element.through)
        decomposed_fill(&by->with, two, 0, 1);
    probes_join(join->probes, pool, by, pack, join->all, join->split, &one, &two);
    running_append(join->s, by, pack, &two, true);
}

/* `first` is the first station of the row. */
static twl_status apply_among_stations(const loop_element *element, const mode_layout *row,
                                       size_t first, const loop_work *work, running_s *s,
                                       random_key key, twl_error *error) {
    const station_range own = stations_of(work->path, element);
    if (own.end == first)
        return apply_element(element, row, work, s, key, error);
    arena memory = {0};
    station_join join = {
        .probes = work->probes, .all = {first, own.end}, .split = own.first, .s = s};
    twl_status status = running_start(work->pool, &memory, &join.element, error);
    if (status == TWL_OK)
        status = apply_element(element, row, work, &join.element, key, error);
    if (status == TWL_OK) {
        s->reciprocal &= join.element.reciprocal;
        status = pool_each(work->pool, work->pool->packs, join_pack, &join, error);
        s->through = false;
    }
    arena_free(&memory);
    return status;
}

twl_status row_apply(const loop_element *first, const mode_layout *layout, const loop_work *work,
                     running_s *s, random_key key, twl_error *error) {
    for (const loop_element *element = first; element; element = element->next) {
        const random_key own = random_branch(key, element->stream);
        TRY(work->probes
                ? apply_among_stations(element, layout, stations_of(work->path, first).first, work,
                                       s, own, error)
                : apply_element(element, layout, work, s, own, error));
    }
    return TWL_OK;
}

void row_add_lags(const loop_element *first, const loop *path, size_t k, cplx *spare,
                  double *lags) {
    for (const loop_element *element = first; element; element = element->next) {
        if (!element->kind->add_lags)
            continue;
        double own[MOST_WIRES];
        for (int i = 0; i < element->width; i++)
            own[i] = lags[element_pair(element, i)];
        for (int i = 0; i < element->width; i += element->layout.pairs)
            element->kind->add_lags(element, path, k, spare, own + i);
        for (int i = 0; i < element->width; i++)
            lags[element_pair(element, i)] = own[i];
    }
}
