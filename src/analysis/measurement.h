/* A measurement of a loop, put between that loop's terminations. */
#pragma once

#include "loop/loop.h"

typedef struct {
    const twl_network *file;
    const int *order;     /* near ports and then far, with the two wires of each pair together */
    bool single_ended;    /* its ports are wires, and not pairs */
    size_t first, points; /* the stretch of the loop's sweep that lies in the file's band */
} measurement;

/* What loop_solve would give if the file were the whole of `path`, at rising frequencies within the
 * file's band. Free the solution even after a failure. */
twl_status measurement_solve(const measurement *of, const loop *path, size_t points,
                             const double *frequencies, note_list *notes, loop_solution *solution,
                             twl_error *error);

/* Its differential S at its own frequencies, with the ports and references of the loop's `pairs`.
 * The caller frees *pairs. */
twl_status measurement_pairs(const measurement *of, const loop *path, twl_network **pairs,
                             twl_error *error);
