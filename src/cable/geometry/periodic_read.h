/* The keys of a geometry's `imperfections.periodic`. */
#pragma once

#include "cable/geometry/construction.h"

/* Call once the wires are read. `group` is `imperfections`, or NULL. */
void periodic_read(construction *built, reader *in, const setting *group);
