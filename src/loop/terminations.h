/* From the cascaded modal S of a loop to its networks, terminated, and its delays. */
#pragma once

#include "loop/loop.h"

twl_status terminate_loop(const loop *path, const worker_pool *pool, running_s *s,
                          loop_solution *solution, twl_error *error);
