/* From the cascaded modal S of a loop to its networks, terminated, and its delays. */
#pragma once

#include "loop/loop.h"

twl_status finish_loop(const loop *path, const sweep *over, running_s *s, loop_solution *solution,
                       twl_error *error);
