/* One field of the wires among all that surrounds them: foils, drains, jacket, shield and ground.
 */
#pragma once

#include "field/bonded.h"
#include "field/jacket.h"

enum { KEPT_FREQUENCIES = 128 };

typedef struct {
    multipole wires;
    bool electric;
    bonded *parts;       /* or NULL */
    jacket_field jacket; /* of no harmonics if there is none */
    cplx dispersion;     /* that the wires' coupling is for; NaN if it is out of date */

    /* The shield's impedance and excess at frequencies that have been asked for; no pose changes
     * them. */
    int kept, harmonics;
    double frequencies[KEPT_FREQUENCIES];
    cplx *answers;
} surroundings;

/* A failure shows in the arena. */
surroundings surroundings_make(arena *memory, const cross_section *of, int order, int shield_order,
                               bool electric);

/* Call after every change to the cross-section. The magnetic coupling is then that of a perfect
 * return. */
void surroundings_place(surroundings *field, const cross_section *of);

/* Settles the electric coupling. If the dispersion is complex, it also loads it. */
void surroundings_electric(surroundings *field, const cross_section *of, cplx dispersion);

/* Loads the magnetic coupling of real metal. Returns the impedance per metre that is still to be
 * added between all wires. */
cplx surroundings_magnetic(surroundings *field, const cross_section *of, double f);
