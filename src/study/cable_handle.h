/* A cable on its own, behind the public handle. */
#pragma once

#include "base/notes.h"
#include "cable/cable.h"
#include "config/sources.h"

#include <twistline/cable.h>

struct twl_cable {
    source_cache sources;
    const char *title;
    cable *cable;
    note_list notes;
};

/* Z then Y in the mixed-mode basis, as the first cable of a loop has them with the default seed. */
twl_status handle_matrices(const twl_cable *handle, double f, double position, cplx *matrices,
                           twl_error *error);

/* The real or imaginary part of a modal matrix, for the wires. `spare` is one matrix. */
void wire_part(const cable *of, const cplx *modal, bool imaginary, double scale, cplx *spare,
               double *out);

/* Where a frequency must be above zero, 1 Hz stands in for 0 Hz. */
static inline double above_zero(double f) {
    return f > 0 ? f : 1;
}
