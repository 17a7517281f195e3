/* All that the summary and the report need of a case, gathered as its rows stream past, so that no
 * whole table is ever held. */
#pragma once

#include "analysis/dsl/rate_digest.h"
#include "analysis/limits.h"
#include "analysis/slope_fit.h"
#include "analysis/station_digest.h"
#include "analysis/trace.h"

enum { OWN_TRACES = 6, SHOWN_ROWS = 7, SHOWN_KINDS = 3, HEAT_KINDS = 2 };
extern const twl_loss
    shown_kinds[SHOWN_KINDS]; /* IL, NEXT and EL-FEXT; heat maps show the last two */

typedef struct {
    size_t count; /* of columns with a trace of their own; 0 if there are too many */
    size_t columns[OWN_TRACES];
    trace own[OWN_TRACES], worst, best, mean;
} loss_traces;

typedef struct {
    double start, stop; /* 0 where the program is to choose */
} fit_band;

typedef struct comparison comparison;

typedef struct {
    arena memory;
    const loop *path;
    loss_table table;
    size_t width, realisations, combinations;

    size_t shown_count, shown_points[SHOWN_ROWS];
    double shown[SHOWN_ROWS][SHOWN_KINDS]; /* the worst column's, NaN if there is none */

    fit_band band;
    fit_bin bins[FIT_BINS];
    size_t groups;
    double group_sizes[FIT_GROUPS];
    double *powers;  /* combinations, and then their mean × groups × bins */
    slope_fit *fits; /* likewise */

    frequency_axis axis;
    loss_traces *traces; /* by kind; NULL unless plots are wanted */
    double *heat;        /* HEAT_KINDS × combinations: the power summed over the top octave */
    double heat_points;

    station_digest stations;
    rate_digest *rates; /* NULL without `dsl` */
    margin_set margins;
    comparison *compared; /* NULL without a measurement */
} digest;

/* For a single realisation, all four are the same row. */
typedef struct {
    const double *first, *mean, *worst, *best;
} digest_rows;

/* Free it even after a failure. */
twl_status digest_start(digest *of, const loop *path, size_t realisations, fit_band band,
                        bool plots, twl_error *error);
void digest_free(digest *of);

/* With several realisations: takes the values in all of them of one entry of the table, counted row
 * by row, before anything reorders them. */
void digest_add_entry(digest *of, size_t entry, const double *losses);
void digest_add_rows(digest *of, size_t point, const digest_rows *rows);
void digest_finish(digest *of);

/* The fit of the mean over all combinations, or NULL with one pair. */
static inline const slope_fit *digest_overall_fit(const digest *of) {
    return of->combinations ? &of->fits[of->combinations] : NULL;
}
