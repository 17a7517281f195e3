/* What the summary and the page need of the losses between stations. */
#pragma once

#include "analysis/trace.h"
#include "loop/station_table.h"

typedef struct {
    double loss, frequency;
    size_t column, realisation;
} station_loss;

/* It means nothing unless the loop has two stations. */
typedef struct {
    station_loss worst;  /* the largest of all */
    size_t drawn_column; /* the worst of the first realisation, to which the traces belong */
    trace drawn, all;
} station_digest;

static inline bool has_station_pairs(const loop *path) {
    return path->station_count > 1;
}

station_loss worst_station_loss(const loop *path, const loop_solution *solution);

/* Keeps the earlier of two that are equal. */
void station_loss_merge(station_loss *worst, station_loss other);

void digest_stations(station_digest *made, const loop *path, const loop_solution *solution);
