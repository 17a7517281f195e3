/* One run of a scenario into a folder: what all its cases share. */
#pragma once

#include "base/notes.h"
#include "batch/store/store.h"

#include "report/page.h"
#include "study/options.h"
#include "study/scenario.h"
#include "study/tdr/traces.h"

#include <twistline/run.h>

#define WAVE_BYTES                                                                                 \
    1e9 /* of realisations that wait on disk for their statistics, as far as may be */

struct twl_outcome {
    buffer text;
    note_list notes;
    size_t unfinished, beyond_limits;
    tdr_traces traces; /* empty but for twl_tdr */
};

/* What the user is told about the folder, once for each kind. */
typedef enum {
    REMARK_UNLOCKED,
    REMARK_OUTDATED,
    REMARK_DAMAGED,
    REMARK_PLOTS,
    REMARK_KINDS
} remark_kind;

typedef struct {
    const twl_scenario *scenario;
    twl_options options;
    store kept;

    monitor watch;
    struct {
        atomic_bool made;
        twl_error text;
    } remarks[REMARK_KINDS];
    bool tried_gnuplot, has_gnuplot;
} job;

static inline bool job_builds_in_pieces(const job *of, size_t case_index) {
    return of->options.engine == ENGINE_AUTO && of->scenario->sizes[case_index].in_pieces;
}
