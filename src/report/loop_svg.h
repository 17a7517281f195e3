/* A drawing of the loop as SVG, not to scale. A long one is wrapped into strips. */
#pragma once

#include "base/buffer.h"
#include "loop/loop.h"

void loop_svg(buffer *out, const loop *path);
