#include "loop/station_probes.h"

#include "linalg/singular.h"

#include <string.h>

/* A round trip that loses less traps its mode. At 0 Hz no capacitance leaks, so there is room for
 * the round-off of a long cable's sections. */
#define LEAST_LEAK 1e-12
#define LEAST_LEAK_AT_DC 1e-9

static size_t stations_before(const loop *path, size_t number) {
    size_t count = 0;
    while (count < path->station_count && path->stations[count]->number < number)
        count++;
    return count;
}

station_range stations_of(const loop *path, const loop_element *element) {
    const loop_element *last = element;
    for (const loop_element *at = element->branch; at; at = at->next ? at->next : at->branch)
        last = at;
    return (station_range){stations_before(path, element->number),
                           stations_before(path, last->number + 1)};
}

static size_t room_size(const station_probes *probes) {
    return 4 * probes->modes * (3 * probes->modes + probes->count);
}

station_probes *probes_new(arena *memory, const loop *path, const worker_pool *pool) {
    station_probes *made = ARENA_NEW(memory, station_probes, 1);
    if (!made)
        return NULL;
    const size_t count = made->count = path->station_count, threads = (size_t)pool->options.threads;
    made->modes = (size_t)path->layout.modes;
    made->sees = ARENA_NEW(memory, cplx, pool->points * count * 2 * made->modes);
    made->sends = ARENA_NEW(memory, cplx, pool->points * count * 2 * made->modes);
    made->z = ARENA_NEW(memory, cplx, pool->points * count * count);
    made->unbounded = ARENA_NEW(memory, cplx, pool->points * count * count);
    made->room = ARENA_NEW(memory, cplx, room_size(made) * threads);
    made->pivots = ARENA_NEW(memory, int, made->modes *threads);
    return memory->failed ? NULL : made;
}

double probes_memory(const loop *path) {
    const double count = (double)path->station_count;
    return ((double)path->points + 1) * count *
           (sizeof(cplx) * (4.0 * path->layout.modes + 2 * count) + sizeof(double) * count);
}

/* Where a station's modes at one end are, in `sees` or in `sends`. */
static size_t end_at(const station_probes *probes, size_t point, size_t station, int end) {
    return ((point * probes->count + station) * 2 + (size_t)end) * probes->modes;
}

void probes_place(const station_probes *probes, size_t points, size_t station, int mode) {
    for (size_t point = 0; point < points; point++) {
        for (int end = 0; end < 2; end++) {
            probes->sees[end_at(probes, point, station, end) + (size_t)mode] = 1;
            probes->sends[end_at(probes, point, station, end) + (size_t)mode] = 0.5;
        }
        probes->z[(point * probes->count + station) * probes->count + station] = 0.5;
    }
}

void probes_widen(const station_probes *probes, size_t points, station_range moved,
                  const int *modes, int own) {
    for (size_t point = 0; point < points; point++)
        for (size_t station = moved.first; station < moved.end; station++)
            for (int which = 0; which < 4; which++) {
                cplx *values = (which < 2 ? probes->sees : probes->sends) +
                               end_at(probes, point, station, which % 2);
                memcpy(probes->room, values, (size_t)own * sizeof(cplx));
                memset(values, 0, probes->modes * sizeof(cplx));
                for (int i = 0; i < own; i++)
                    values[modes[i]] = probes->room[i];
            }
}

/* The junction of two networks at one frequency. Its waves have a row for each mode, and a column
 * for each drive: the waves into the near end, those into the far end, and the stations' currents.
 */
typedef struct {
    const station_probes *probes;
    const decomposed *one, *two;
    station_range all;
    size_t split, point, n, drives;
    int lanes, lane;
    cplx *forward, *backward, *trapped; /* into `two`, into `one`, and the unbounded part of one */
} junction;

static cplx entry(const junction *at, const double *quadrant, size_t row, size_t column) {
    return lane_get(quadrant, at->lanes, row * at->n + column, at->lane);
}

/* out += quadrant·waves */
static void add_scattered(const junction *at, cplx *out, const double *quadrant,
                          const cplx *waves) {
    for (size_t i = 0; i < at->n; i++)
        for (size_t j = 0; j < at->n; j++) {
            const cplx factor = entry(at, quadrant, i, j);
            for (size_t d = 0; factor != 0 && d < at->drives; d++)
                out[i * at->drives + d] += factor * waves[j * at->drives + d];
        }
}

/* (I − S1oo·S2ii)·forward = what leaves `one` + S1oo·(what leaves `two`). Returns whether a mode is
 * trapped. */
static bool find_waves(const junction *at, double f, cplx *room, int *pivots) {
    const size_t n = at->n, drives = at->drives;
    memset(at->forward, 0, 2 * n * drives * sizeof(cplx));
    for (size_t i = 0; i < n; i++) {
        for (size_t j = 0; j < n; j++) {
            at->forward[i * drives + j] = entry(at, at->one->oi, i, j);
            at->backward[i * drives + n + j] = entry(at, at->two->io, i, j);
            room[i * n + j] = i == j;
            for (size_t k = 0; k < n; k++)
                room[i * n + j] -= entry(at, at->one->oo, i, k) * entry(at, at->two->ii, k, j);
        }
        for (size_t station = at->all.first; station < at->all.end; station++) {
            const bool in_one = station < at->split;
            (in_one ? at->forward : at->backward)[i * drives + 2 * n + station - at->all.first] =
                at->probes->sends[end_at(at->probes, at->point, station, in_one) + i];
        }
    }
    add_scattered(at, at->forward, at->one->oo, at->backward);
    const bool trapped =
        solve_with_resonance((int)n, room, at->forward, (int)drives,
                             f > 0 ? LEAST_LEAK : LEAST_LEAK_AT_DC, at->trapped, pivots);
    add_scattered(at, at->backward, at->two->ii, at->forward);
    return trapped;
}

static cplx voltage(const junction *at, const cplx *sees, const cplx *waves, size_t drive) {
    cplx sum = 0;
    for (size_t i = 0; i < at->n; i++)
        sum += sees[i] * waves[i * at->drives + drive];
    return sum;
}

/* Adds to `z` the voltages that these waves at the junction give, for each station's current. */
static void add_impedances(const junction *at, cplx *z, const cplx *forward, const cplx *backward) {
    const station_probes *probes = at->probes;
    for (size_t seen = at->all.first; seen < at->all.end; seen++) {
        const bool in_one = seen < at->split;
        const cplx *inner = probes->sees + end_at(probes, at->point, seen, in_one);
        for (size_t fed = at->all.first; fed < at->all.end; fed++)
            z[(at->point * probes->count + seen) * probes->count + fed] +=
                voltage(at, inner, in_one ? backward : forward, 2 * at->n + fed - at->all.first);
    }
}

/* A station's end at the junction becomes the other network's outer end. */
static void move_ends(const junction *at, size_t station, cplx *kept) {
    const size_t n = at->n, drive = 2 * n + station - at->all.first;
    const bool in_one = station < at->split;
    cplx *sees = at->probes->sees + end_at(at->probes, at->point, station, 0),
         *sends = at->probes->sends + end_at(at->probes, at->point, station, 0);
    const size_t far = at->probes->modes, inner = in_one ? far : 0;
    memcpy(kept, sees + inner, n * sizeof(cplx));
    for (size_t i = 0; i < n; i++) {
        sees[inner + i] = sends[inner + i] = 0;
        sees[i] += voltage(at, kept, in_one ? at->backward : at->forward, i);
        sees[far + i] += voltage(at, kept, in_one ? at->backward : at->forward, n + i);
        for (size_t j = 0; j < n; j++) {
            sends[i] += entry(at, at->one->io, i, j) * at->backward[j * at->drives + drive];
            sends[far + i] += entry(at, at->two->oi, i, j) * at->forward[j * at->drives + drive];
        }
    }
}

void probes_join(const station_probes *probes, const worker_pool *pool, const worker *by,
                 size_t pack, station_range all, size_t split, const decomposed *one,
                 const decomposed *two) {
    const size_t n = (size_t)by->with.n, drives = 2 * n + all.end - all.first, size = n * drives;
    cplx *waves = probes->room + (size_t)by->index * room_size(probes), *room = waves + 3 * size;
    junction at = {
        probes,           one, two,   all,          split,           pack * pool->lanes, n, drives,
        (int)pool->lanes, 0,   waves, waves + size, waves + 2 * size};
    for (; all.first < all.end && at.lane < at.lanes && at.point < pool->points;
         at.lane++, at.point++) {
        if (find_waves(&at, pool->frequencies[at.point], room,
                       probes->pivots + (size_t)by->index * probes->modes)) {
            cplx *reflected = room;
            memset(reflected, 0, size * sizeof(cplx));
            add_scattered(&at, reflected, two->ii, at.trapped);
            add_impedances(&at, probes->unbounded, at.trapped, reflected);
        }
        add_impedances(&at, probes->z, at.forward, at.backward);
        for (size_t station = all.first; station < all.end; station++)
            move_ends(&at, station, room);
    }
}

typedef struct {
    const station_probes *probes;
    station_range all;
    const running_s *branch;
    point_source *end;
    const void *context;
} hanging;

/* A junction of three equal lines reflects −1/3 and passes on 2/3, the same to and from either end
 * of the row. */
static void hang_pack(const worker_pool *pool, worker *by, size_t pack, void *context) {
    const hanging *work = context;
    const station_probes *probes = work->probes;
    const decomposed branch = decomposed_at(&by->with, work->branch->packs, pack),
                     *outer = &by->spare[0], *ended = &by->spare[1];
    load_points(pool, by, pack, work->end, work->context);
    probes_join(probes, pool, by, pack, work->all, work->all.end, &branch, outer);
    cascade_s(&by->with, ended, &branch, outer);
    decomposed_fill(&by->with, *outer, -1.0 / 3, 2.0 / 3);
    probes_join(probes, pool, by, pack, work->all, work->all.first, outer, ended);
    const size_t end = min_size((pack + 1) * pool->lanes, pool->points);
    for (size_t point = pack * pool->lanes; point < end; point++)
        for (size_t station = work->all.first; station < work->all.end; station++) {
            const size_t near = end_at(probes, point, station, 0), far = near + probes->modes;
            memcpy(probes->sees + far, probes->sees + near, probes->modes * sizeof(cplx));
            memcpy(probes->sends + far, probes->sends + near, probes->modes * sizeof(cplx));
        }
}

twl_status probes_hang(const loop_work *work, const loop_element *tap, const running_s *branch,
                       point_source *end, const void *context, twl_error *error) {
    hanging tapped = {work->probes, stations_of(work->path, tap), branch, end, context};
    if (tapped.all.first == tapped.all.end)
        return TWL_OK;
    return pool_each(work->pool, work->pool->packs, hang_pack, &tapped, error);
}

void probes_terminate(const station_probes *probes, const worker_pool *pool, worker *by,
                      size_t pack, const decomposed *s, const double *reflections) {
    /* The loads of both ends as one network that passes nothing: its `ii` faces the far end. */
    const decomposed *loads = &by->spare[0], *ended = &by->spare[1];
    const size_t n = (size_t)by->with.n;
    const station_range all = {0, probes->count};
    decomposed_fill(&by->with, *loads, 0, 0);
    for (size_t i = 0; i < n; i++)
        for (int lane = 0; lane < (int)pool->lanes; lane++) {
            lane_set(loads->oo, (int)pool->lanes, i * (n + 1), lane, reflections[i]);
            lane_set(loads->ii, (int)pool->lanes, i * (n + 1), lane, reflections[n + i]);
        }
    probes_join(probes, pool, by, pack, all, all.end, s, loads);
    cascade_s(&by->with, ended, s, loads);
    probes_join(probes, pool, by, pack, all, all.first, loads, ended);
}
