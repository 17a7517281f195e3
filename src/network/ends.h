/* What is attached to the ends of a network: new references, loads and taps. All use Table 2, which
 * keeps a weak transmission apart from the strong reflections. */
#pragma once

#include "network/decomposed.h"

/* The reflection of a resistance, which may be infinite, against a reference. */
double reflection_of(double ohms, double reference);

/* Gives each port of S the reference whose reflection against its old one is listed: n near ports,
 * then n far. A reflection of ±1 ends that port in an open or a short. `spare` and `step` are
 * scratch. Returns the lanes that have no solution. */
unsigned change_references(algebra *with, const decomposed *s, const double *reflections,
                           const decomposed *spare, const decomposed *step);
