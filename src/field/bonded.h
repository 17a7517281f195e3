/* Foils and drain wires: conductors that are bonded to the return, and have no port.
 *
 * Their charges or currents are solved for, and so taken out of the problem. What is left is a
 * coupling of the wires alone, which multipole.c solves as it does that of a shield's images.
 * Outside its circle, a foil and its wires act as one round body. */
#pragma once

#include "field/foil_inside.h"

typedef struct {
    bool electric;
    cross_section outside; /* the wires in no foil, then the foils' circles, then the drains */
    multipole bodies;      /* of those */
    foil_inside insides[MOST_FOILS];
    int size;     /* the wires' sources, then the foils' and the drains', then one spare */
    int *regions; /* the foil that each of the wires' sources is in, or -1 */
    double *seen; /* each source as the bodies' sources */
    cplx *half, *whole, *perfect;
    int *pivots;
} bonded;

/* The sources that foils and drains add to a problem. */
int bonded_unknowns(const cross_section *of, int order, bool electric);

/* NULL if there is no foil or drain. A failure shows in the arena. */
bonded *bonded_make(arena *memory, const cross_section *of, const multipole *wires,
                    int shield_order, bool electric);

/* Call after every change to the cross-section. Then couple `bodies` for `outside`. Returns false
 * if every wire is in a foil and none has moved there, so that perfect foils give what they gave.
 */
bool bonded_place(bonded *parts, const cross_section *of, multipole *wires);

/* From the loaded system of `bodies`, loads that of the wires, for perfect foils and drains. */
void bonded_load_perfect(bonded *parts, const cross_section *of, multipole *wires);

/* The same for real metal, after the above. `shield` is the shield's impedance per metre. */
void bonded_load_lossy(bonded *parts, const cross_section *of, multipole *wires, double f,
                       cplx shield);
