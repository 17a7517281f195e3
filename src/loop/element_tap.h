/* A bridged tap: a branch that hangs on every wire of the loop. */
#pragma once

#include "segment/running.h"

/* Ends `branch` in `ohms` across each pair, with the common modes open and other wires ending in
 * `ohms` to the reference, and hangs it on the end of `s`. */
twl_status append_tap(const worker_pool *pool, running_s *s, const running_s *branch,
                      const mode_layout *layout, double ohms, twl_error *error);
