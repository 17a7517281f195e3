/* From the cascaded modal S of a loop to its networks, terminated, its delays and its stations. */
#pragma once

#include "loop/loop.h"

twl_status terminate_loop(const loop *path, const worker_pool *pool, const station_probes *probes,
                          running_s *s, loop_solution *solution, twl_error *error);
