/* The kernels, compiled for AVX-512: eight matrices at a time. */
#define LANES 8
#define TILE_ROWS 4
#include "linalg/lanes_body.h"

const kernel kernel_avx512 = LANES_KERNEL("avx512", 64);
