/* Pair-to-pair crosstalk as an SVG heat map. */
#pragma once

#include "base/buffer.h"

/* `powers` has the off-diagonal entries by victim, each `scale` times too large. */
void heat_map_svg(buffer *out, int pairs, const double *powers, double scale);
