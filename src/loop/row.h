/* A row of elements, each on its own pairs: the loop itself, or a tap's branch. */
#pragma once

#include "loop/loop.h"

/* Appends `first` and all that follow it. `layout` is the row's, and that of `s` and the pool. */
twl_status row_apply(const loop_element *first, const mode_layout *layout, const loop_work *work,
                     running_s *s, random_key key, twl_error *error);

/* Carries each pair's phase lag along the row, as an element's add_lags does. */
void row_add_lags(const loop_element *first, const loop *path, size_t k, cplx *spare, double *lags);
