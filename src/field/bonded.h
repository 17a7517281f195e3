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
    bool enclosed;  /* every wire is in a foil */
    bool exposed;   /* `perfect` is up to date */
    int rest, size; /* the sources of the foils and the drains, and one spare; and with the wires'
                       after them */
    int *regions;   /* the foil that each of the wires' sources is in, or -1 */
    double *seen;   /* for each of the bodies' sources, its share in each source */
    int *same;      /* without foils: the one of those that each source is, or -1 */
    double *whole, *spare;
    double *perfect; /* the wires' coupling, with the error of the foils' finite series */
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

/* Couples the wires, for perfect foils and drains, from the coupling of `bodies`; that is not
 * needed if they are enclosed. Or else, it loads them from the load of `bodies`. */
void bonded_couple(bonded *parts, const cross_section *of, multipole *wires, bool loaded);

/* Couples `bodies` if that was not needed so far. Call before loading them for the following. */
void bonded_expose(bonded *parts, const cross_section *of, multipole *wires);

/* Loads the wires for real metal, after the above. `shield` is the shield's impedance per metre. */
void bonded_load_lossy(bonded *parts, const cross_section *of, multipole *wires, double f,
                       cplx shield);
