/* The kernels, compiled for AVX2: four matrices at a time. */
#define LANES 4
#define TILE_ROWS 2
#include "linalg/lanes_body.h"

const kernel kernel_avx2 = LANES_KERNEL("avx2", 56);
