/* The one kernel body that is compiled for every instruction set. The including file defines LANES,
 * and TILE_ROWS (2 or 4) to suit its count of registers. */
#pragma once

#include "linalg/lanes_real.h"
#include "linalg/lanes_waves.h"

#define LANES_KERNEL(name, largest)                                                                \
    {                                                                                              \
        name, LANES, largest, multiply, invert, combine, transpose, assemble, norm, interpolate,   \
            add_real_product, gather, add_waves                                                    \
    }
