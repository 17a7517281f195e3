/* A Touchstone file as an element of a loop. */
#pragma once

#include "network/network.h"
#include "segment/running.h"

typedef struct {
    const twl_network *file;
    const int *order; /* near ports, then far; NULL for the file's own order */
    bool single_ended;
    const cplx *s;      /* once prepared: decomposed, in the loop's modes, at each frequency */
    const double *lags; /* and each pair's phase lag there */
} loop_file;

/* The arrays go into the arena. */
twl_status block_prepare(loop_file *block, const mode_layout *layout, size_t points,
                         const double *frequencies, arena *memory, note_list *notes,
                         twl_error *error);

twl_status append_block(const worker_pool *pool, running_s *s, const loop_file *block,
                        twl_error *error);
