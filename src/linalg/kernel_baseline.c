/* Two lanes are SSE2 on x86-64, NEON on ARM, and plain arithmetic elsewhere. */
#define LANES 2
#define TILE_ROWS 2
#include "linalg/lanes_body.h"

const kernel kernel_baseline = LANES_KERNEL("baseline", 11);
