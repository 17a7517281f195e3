#include "loop/terminations.h"

#include "base/number.h"
#include "loop/element_splice.h"
#include "loop/row.h"
#include "loop/station_probes.h"
#include "loop/station_table.h"
#include "network/ends.h"

typedef struct {
    const loop *path;
    const running_s *s;
    const station_probes *probes; /* may be NULL */
    loop_solution *solution;
    size_t extra; /* 1 if the sweep has a point of its own just above 0 Hz */
    bool matched;
    double reflections[2 * MOST_WIRES];
    double polarities[MOST_WIRES]; /* a reversed pair's half turn is no delay */
} termination_work;

/* Its whole turns are those that come nearest to `expected_lag` radians. */
static double phase_delay(cplx transmission, double expected_lag, double f) {
    if (transmission == 0 || f == 0)
        return INFINITY;
    return (expected_lag + remainder(-carg(transmission) - expected_lag, 2 * PI)) / (2 * PI * f);
}

static cplx *corner_of(cplx *full, int size, int which) {
    return full + (ptrdiff_t)(which / 2 * 2 * size + which % 2) * size;
}

/* Writes the leading `size` rows and columns of `quadrant` as one of the four of a full matrix. */
static void put_quadrant(cplx *full, int size, int which, const cplx *quadrant, int n) {
    cplx *corner = corner_of(full, size, which);
    for (int i = 0; i < size; i++)
        for (int j = 0; j < size; j++)
            corner[i * 2 * size + j] = quadrant[i * n + j];
}

static cplx *take_lane(algebra *with, const double *pack, int lane) {
    for (size_t i = 0; i < (size_t)with->n * (size_t)with->n; i++)
        with->factors[i] = lane_get(pack, with->kernel->lanes, i, lane);
    return with->factors;
}

static void store_wires(const termination_work *work, algebra *with, const decomposed *s, int lane,
                        size_t point) {
    const mode_layout *layouts[] = {&work->path->layout, &work->path->far_layout};
    for (int which = 0; which < 4; which++) {
        modes_to_wires_between(layouts[which / 2], layouts[which % 2], with->inverse,
                               take_lane(with, s->quadrant[which], lane));
        put_quadrant(network_matrix(work->solution->wires, point), with->n, which, with->inverse,
                     with->n);
    }
}

static void store_pairs(const termination_work *work, algebra *with, const decomposed *s, int lane,
                        size_t point) {
    const size_t pairs = (size_t)work->path->layout.pairs, n = (size_t)with->n;
    const int lanes = with->kernel->lanes;
    for (int which = 0; which < 4; which++) {
        const double *quadrant = s->quadrant[which];
        cplx *corner = corner_of(network_matrix(work->solution->pairs, point), (int)pairs, which);
        for (size_t i = 0; i < pairs; i++)
            for (size_t j = 0; j < pairs; j++)
                corner[i * 2 * pairs + j] = lane_get(quadrant, lanes, i * n + j, lane);
        if (!work->solution->conversion)
            continue;
        const size_t driven = (2 * point + (size_t)which % 2) * pairs;
        for (size_t p = 0; p < pairs; p++)
            if (which == 0 || which == 3)
                work->solution->conversion[driven + p] =
                    lane_get(quadrant, lanes, p * n + pairs + p, lane);
            else
                work->solution->converted[driven + p] =
                    lane_get(quadrant, lanes, (pairs + p) * n + p, lane);
    }
}

/* The model counts the whole turns of phase, which a coarse sweep would skip. */
static void store_delays(const termination_work *work, algebra *with, const decomposed *s, int lane,
                         size_t point, size_t k, cplx *spare) {
    const size_t pairs = (size_t)work->path->layout.pairs, diagonal = (size_t)with->n + 1;
    const double f = work->path->grid[k];
    double *delay = work->solution->delay + 2 * point * pairs;
    row_add_lags(work->path->first, work->path, k, spare, delay);
    for (size_t p = 0; p < pairs; p++) {
        const double lag = delay[p], sign = work->polarities[p];
        delay[p] =
            phase_delay(sign * lane_get(s->oi, with->kernel->lanes, p * diagonal, lane), lag, f);
        delay[pairs + p] =
            phase_delay(sign * lane_get(s->io, with->kernel->lanes, p * diagonal, lane), lag, f);
    }
}

static void terminate_pack(const worker_pool *pool, worker *by, size_t pack, void *context) {
    const termination_work *work = context;
    decomposed s = decomposed_at(&by->with, work->s->packs, pack);
    const size_t first = pack * pool->lanes, end = min_size(first + pool->lanes, pool->points);
    if (work->s->through)
        decomposed_fill(&by->with, s, 0, 1);
    for (size_t k = first; k < end && work->solution->wires; k++)
        if (!work->extra || k != 1)
            store_wires(work, &by->with, &s, (int)(k - first), k ? k - work->extra : 0);
    if (work->probes)
        probes_terminate(work->probes, pool, by, pack, &s, work->reflections);
    for (size_t k = first; k < end && work->probes; k++)
        if (!work->extra || k != 1)
            station_row(work->path, work->probes, k,
                        work->solution->stations +
                            (k ? k - work->extra : 0) * station_columns(work->path));
    if (!work->matched) { /* in a copy, since a longer cable may go on from this S */
        decomposed_copy(&by->with, by->spare[2], s);
        s = by->spare[2];
        change_references(&by->with, &s, work->reflections, &by->spare[0], &by->spare[1]);
    }
    for (size_t k = first; k < end; k++) {
        const size_t point = k ? k - work->extra : 0;
        if (!work->extra || k != 1)
            store_pairs(work, &by->with, &s, (int)(k - first), point);
        if (!work->extra || k != 0)
            store_delays(work, &by->with, &s, (int)(k - first), point, k, (cplx *)by->spare[0].ii);
    }
}

/* A junction that has no solution leaves NaN at its frequency. */
static twl_status check_finite(const twl_network *network, twl_error *error) {
    const size_t each = 2 * (size_t)network->ports * (size_t)network->ports;
    for (size_t i = 0; i < each * network->points; i++)
        if (!isfinite(((const double *)network->s)[i]))
            return FAIL(error, TWL_SINGULAR,
                        "the loop has no finite solution at %s; check its elements for gain or "
                        "extreme values",
                        si_label(network->frequencies[i / each], "Hz").text);
    return TWL_OK;
}

twl_status terminate_loop(const loop *path, const worker_pool *pool, const station_probes *probes,
                          running_s *s, loop_solution *solution, twl_error *error) {
    const mode_layout *layout = &path->layout;
    const size_t values = 2 * path->points * (size_t)layout->pairs;
    TRY(network_new(2 * layout->pairs, path->points, path->frequencies, 0, &solution->pairs,
                    error));
    for (int port = 0; port < 2 * layout->pairs; port++)
        solution->pairs->references[port] = path->ends[port / layout->pairs].differential;
    solution->delay = ARENA_NEW(&solution->memory, double, values);
    if (layout->wires) {
        TRY(network_new(2 * layout->wires, path->points, path->frequencies, WIRE_OHMS,
                        &solution->wires, error));
        solution->conversion = ARENA_NEW(&solution->memory, cplx, values);
        solution->converted = ARENA_NEW(&solution->memory, cplx, values);
    }
    if (probes)
        solution->stations =
            ARENA_NEW(&solution->memory, double, path->points *station_columns(path));
    if (solution->memory.failed)
        return FAIL_MEMORY(error);

    termination_work work = {path, s, probes, solution, path->extra, true, {0}, {0}};
    for (int pair = 0; pair < layout->pairs; pair++)
        work.polarities[pair] = splice_polarity(path, pair);
    for (int port = 0; port < 2 * layout->modes; port++) {
        const termination *end = &path->ends[port / layout->modes];
        const int mode = port % layout->modes;
        if (mode < 2 * layout->pairs)
            work.reflections[port] = mode < layout->pairs
                                         ? reflection_of(end->differential, PAIR_OHMS)
                                         : reflection_of(end->common, COMMON_OHMS);
        work.matched &= work.reflections[port] == 0;
    }
    TRY(pool_each(pool, pool->packs, terminate_pack, &work, error));
    TRY(check_finite(solution->pairs, error));
    if (layout->lone)
        return twl_network_renormalise(solution->pairs, (double[]){WIRE_OHMS, WIRE_OHMS},
                                       &solution->wires, error);
    return TWL_OK;
}
