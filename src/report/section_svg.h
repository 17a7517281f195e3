/* A cable's cross-section as SVG. */
#pragma once

#include "base/buffer.h"
#include "cable/cable.h"

/* Okabe and Ito's palette, which colour-blind readers can tell apart. */
enum { PALETTE_COLOURS = 7 };
extern const char *const palette[PALETTE_COLOURS];

/* For a cable whose model has `draw`. */
void section_svg(buffer *out, const cable *of, double position);
