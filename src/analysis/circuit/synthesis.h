/* Finds a small passive circuit that copies a line, and measures how well it does. */
#pragma once

#include "analysis/circuit/uniform_line.h"

/* The error is that of mixed-mode S: of a far-end entry relative to all that its drive delivers
 * there, or to LEAST_TRANSFER if that is more, and of a near-end entry relative to the drive. */
typedef struct {
    const line_circuit *circuit; /* NULL if no fit was passive */
    double error, frequency;     /* the worst, and where in Hz */
} synthesis;

twl_status circuit_synthesise(arena *memory, const uniform_line *line, synthesis *best,
                              twl_error *error);
