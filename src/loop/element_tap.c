/* A bridged tap: a branch that hangs on every wire of its pairs. */
#include "loop/loop_read.h"
#include "loop/row.h"
#include "loop/station_probes.h"

#include "base/settings/impedance.h"
#include "linalg/singular.h"
#include "network/ends.h"

#include <string.h>

static void read_tap(loop_element *made, loop_reader *with, setting *group) {
    impedance *end = made->data = ARENA_NEW(with->memory, impedance, 1);
    if (!reader_has_memory(with->in, with->memory))
        return;
    read_impedance(with->in, setting_get(group, "end"), end);
    made->branch =
        read_elements(with, group, "tap", arena_format(with->memory, "%s.tap", made->key));
}

typedef struct {
    const running_s *s, *branch;
    double reflections[2 * MOST_WIRES];
} tap_work;

/* A shunt whose reflection is Γ has Soi = inv(3I + Γ)·2(I + Γ) and Sii = Soi − I. Unlike its
 * admittance, these exist for every passive branch, a short included. */
static void hang_pack(const worker_pool *pool, worker *by, size_t pack, void *context) {
    (void)pool;
    const tap_work *work = context;
    algebra *with = &by->with;
    const decomposed branch = decomposed_at(with, work->branch->packs, pack), *room = &by->spare[0];
    if (work->branch->through)
        decomposed_fill(with, branch, 0, 1);
    change_references(with, &branch, work->reflections, &by->spare[0], &by->spare[1]);
    const unsigned doubtful = pack_invert_or_doubt(with, room->io, 3, branch.ii);
    pack_scale(with, room->oo, 2, 2, branch.ii);
    pack_multiply(with, room->oi, room->io, room->oo);
    lanes_solve(with, doubtful, room->oi, 3, branch.ii, room->oo);
    pack_scale(with, room->ii, -1, 1, room->oi);
    running_append(work->s, by, pack,
                   &(decomposed){.ii = room->ii, .io = room->oi, .oi = room->oi, .oo = room->ii},
                   true);
}

/* Ends `branch` in `ohms` across each pair, with the common modes open and other wires ending in
 * `ohms` to the reference, and hangs it on the end of `s`. */
static twl_status hang(const worker_pool *pool, running_s *s, const running_s *branch,
                       const mode_layout *layout, double ohms, twl_error *error) {
    tap_work work = {s, branch, {0}};
    for (int mode = 0; mode < layout->modes; mode++) {
        const bool differential = mode < layout->pairs,
                   common = !differential && mode < 2 * layout->pairs;
        work.reflections[layout->modes + mode] =
            common ? 1 : reflection_of(ohms, differential ? PAIR_OHMS : WIRE_OHMS);
    }
    s->reciprocal &= branch->reciprocal;
    TRY(pool_each(pool, pool->packs, hang_pack, &work, error));
    s->through = false;
    return TWL_OK;
}

typedef struct {
    const loop_element *tap;
    const double *frequencies;
} tap_end;

/* The same end as that of `hang`, for any impedance: an element that lets nothing through. */
static const cplx *end_at(const void *context, size_t point, cplx *s, size_t size) {
    const tap_end *end = context;
    const mode_layout *layout = &end->tap->layout;
    const cplx pair = impedance_reflection(end->tap->data, end->frequencies[point], PAIR_OHMS),
               wire = impedance_reflection(end->tap->data, end->frequencies[point], WIRE_OHMS);
    memset(s, 0, size * sizeof(cplx));
    for (int mode = 0; mode < layout->modes; mode++)
        s[mode * layout->modes + mode] = mode < layout->pairs       ? pair
                                         : mode < 2 * layout->pairs ? 1
                                                                    : wire;
    return s;
}

static twl_status apply(const loop_element *self, const loop_work *work, running_s *s,
                        random_key key, twl_error *error) {
    arena memory = {0};
    running_s branch;
    twl_status status = running_start(work->pool, &memory, &branch, error);
    if (status == TWL_OK)
        status = row_apply(self->branch, &self->layout, work, &branch, key, error);
    if (status == TWL_OK)
        status = probes_hang(work, self, &branch, end_at, &(tap_end){self, work->pool->frequencies},
                             error);
    double ohms;
    const bool resistive = impedance_is_resistance(self->data, &ohms);
    if (status == TWL_OK && !resistive)
        status = running_append_points(work->pool, &branch, end_at,
                                       &(tap_end){self, work->pool->frequencies}, error);
    if (status == TWL_OK)
        status = hang(work->pool, s, &branch, &self->layout, resistive ? ohms : INFINITY, error);
    arena_free(&memory);
    return status;
}

const element_kind element_tap = {.name = "tap", .keys = "end", .read = read_tap, .apply = apply};
