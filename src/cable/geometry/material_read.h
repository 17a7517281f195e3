/* The keys of a geometry's wires, plastics and metals. `heating` is the factor by which the
 * temperature raises a resistance. */
#pragma once

#include "base/settings/reader.h"
#include "field/cross_section.h"

/* Half of the group's `diameter`. */
double read_radius(reader *in, const setting *group, unit_kind unit);

void check_permittivity(reader *in, const setting *at, double permittivity);
dielectric read_dielectric(reader *in, const setting *group);

/* A wire has the keys of `shared`, except for those in `own`, which may be NULL. */
round_wire read_wire(reader *in, const setting *own, const setting *shared, double heating);

/* The metal of a shield or a foil, which is perfect unless it has both keys. */
void read_sheet(reader *in, const setting *group, double heating, double *conductivity,
                double *thickness);
