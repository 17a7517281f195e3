#include "loop/element_file.h"

#include "network/end_modes.h"
#include "network/forms.h"
#include "network/resample.h"

/* The file in the loop's modes, near end first, at the loop's references. Common modes that the
 * loop does not have are left matched. */
static twl_status to_loop_modes(const loop_file *block, const mode_layout *layout,
                                twl_network **modal, twl_error *error) {
    const int ports = block->file->ports, half = ports / 2, modes = layout->modes;
    double references[MOST_PORTS];
    for (int i = 0; i < ports; i++)
        references[i] = block->single_ended ? WIRE_OHMS : PAIR_OHMS;
    twl_network *wires;
    TRY(twl_network_renormalise(block->file, references, &wires, error));
    const mode_layout own = layout->wires || !block->single_ended
                                ? *layout
                                : layout_of_wires(half, layout->pairs, NULL);
    const twl_status status = ends_to_modes(wires, block->order, &own, modes, modal, error);
    twl_network_free(wires);
    return status;
}

/* Resampled as modes, since each has its own delay, while a wire's entries beat between two. */
twl_status block_prepare(loop_file *block, const mode_layout *layout, size_t points,
                         const double *frequencies, arena *memory, note_list *notes,
                         twl_error *error) {
    const size_t modes = (size_t)layout->modes, pairs = (size_t)layout->pairs;
    cplx *s = ARENA_NEW(memory, cplx, 4 * points * modes * modes);
    double *lags = ARENA_NEW(memory, double, points *pairs);
    if (!s || !lags)
        return FAIL_MEMORY(error);
    twl_network *modal, *network;
    TRY(to_loop_modes(block, layout, &modal, error));
    for (size_t p = 0; p < pairs; p++)
        if (!add_phase_lags(modal, (modes + p) * 2 * modes + p, points, frequencies, lags + p,
                            pairs))
            notes_add(
                notes,
                "%s: its phase does not lead back to zero at 0 Hz, so the delay may be wrong; "
                "the frequency step must be under half of 1/delay, and the pairs not crossed",
                network_name(block->file));
    const twl_status status = resample_entries(modal, points, frequencies, &network, error);
    twl_network_free(modal);
    TRY(status);
    for (size_t point = 0; point < points; point++)
        split_matrix(network->ports, NULL, network_matrix(network, point),
                     s + 4 * point * modes * modes);
    notes_merge(notes, &network->notes);
    twl_network_free(network);
    block->s = s;
    block->lags = lags;
    return TWL_OK;
}

typedef struct {
    const running_s *s;
    const loop_file *block;
} file_work;

static void append_pack(const worker_pool *pool, worker *by, size_t pack, void *context) {
    const file_work *work = context;
    const size_t size = pool->size / 2 / pool->lanes;
    for (size_t lane = 0; lane < pool->lanes; lane++) {
        const cplx *s =
            work->block->s + min_size(pack * pool->lanes + lane, pool->points - 1) * size;
        for (size_t i = 0; i < size; i++)
            lane_set(by->spare[0].ii, (int)pool->lanes, i, (int)lane, s[i]);
    }
    running_append(work->s, by, pack, &by->spare[0], true);
}

twl_status append_block(const worker_pool *pool, running_s *s, const loop_file *block,
                        twl_error *error) {
    s->reciprocal = false;
    TRY(pool_each(pool, pool->packs, append_pack, &(file_work){s, block}, error));
    s->through = false;
    return TWL_OK;
}
