/* How fine a sweep must be, so that no spike fits between its points. */
#pragma once

#include "analysis/verdict.h"

typedef struct {
    bool coarse;       /* some step under a limit line is too wide */
    double widest;     /* Hz: the widest such step */
    double round_trip; /* s: the longest over the judged band */
    double step;       /* Hz: fine enough for that */
    double points;     /* of a linear sweep with that step, between the same ends */
} sweep_need;

/* The loop must be prepared. Limits that allow a share of values beyond them need nothing. */
twl_status find_sweep_need(const limit_set *limits, const loop *path, sweep_need *need,
                           twl_error *error);
