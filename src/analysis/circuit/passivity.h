/* Checks that a circuit gives out no more power than it takes, and pads its ends where it does. */
#pragma once

#include "analysis/circuit/circuit.h"
#include "base/error.h"

/* Sets *passive if a whole sweep, from far below the lowest pole to far above the highest, finds no
 * gain. The pads vanish at DC. */
twl_status circuit_make_passive(line_circuit *circuit, double reference, bool *passive,
                                twl_error *error);
