/* The table of a loop's stations: the impedance at each, then the loss from each to every other. */
#pragma once

#include "loop/loop.h"

/* The current goes in at `fed`. An impedance is `seen` at the same station. */
typedef struct {
    size_t fed, seen;
} station_column;

typedef struct {
    char text[2 * LONGEST_STATION_NAME + 16];
} station_label;

static inline size_t station_columns(const loop *path) {
    return path->station_count * path->station_count;
}

station_column station_column_at(const loop *path, size_t column);

/* Such as "z_A_ohm" or "loss_B_A_db". */
station_label station_column_name(const loop *path, size_t column);

/* Such as "A to B". */
station_label station_column_title(const loop *path, size_t column);

/* Fills a row from the probes of the terminated loop, at point k of its grid. */
void station_row(const loop *path, const station_probes *probes, size_t k, double *row);
