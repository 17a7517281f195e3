/* The inside of one foil, in the foil's own frame.
 *
 * Its sources are those of its wires, as in multipole.h, and then the foil's own charge or current
 * as a Fourier series along its perimeter: the whole, and a cosine and a sine for each harmonic. */
#pragma once

#include "field/multipole.h"

typedef struct {
    multipole wires;
    int modes, size; /* of the foil; and with the wires' sources */
    double *energy;  /* size × size: how each source acts on each */
    cplx *seen;      /* for each source, its q and A(1..order) on the foil's circle */
    cplx places[4];  /* of the wires, when these were found */
    bool found;
    int nodes;
    cplx *points;
    double *basis, *kernel, *half;
} foil_inside;

static inline int foil_modes(int order, bool electric) {
    /* Charge follows the insulation that touches the foil; currents are further off, and smoother.
     */
    return 2 * ((electric ? 2 : 1) * order + 4) + 1;
}

/* A failure shows in the arena. */
foil_inside foil_inside_make(arena *memory, int members, int order, bool electric);

/* Does nothing, and returns false, unless a wire has moved within the foil. */
bool foil_inside_find(foil_inside *inside, const cross_section *of, const foil *screen,
                      bool electric);
