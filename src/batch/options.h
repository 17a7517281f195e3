/* The options of a run. */
#pragma once

#include "segment/sweep.h"

#include <twistline/simulate.h>

enum { WRITE_LOSSES = 1, WRITE_TOUCHSTONE = 2 };

struct twl_options {
    engine_kind engine;
    int threads; /* 0 for all */
    unsigned write;
    bool differential;
    twl_progress *progress;
    void *user;
};

/* With defaults for NULL, and the thread count settled. */
twl_options options_resolved(const twl_options *options);

const char *engine_name(engine_kind engine);
