/* The stations of a loop in stations.csv, in the summaries and in a plot. */
#pragma once

#include "analysis/station_digest.h"
#include "base/file.h"
#include "formats/json.h"
#include "report/plot.h"

void station_csv(output *file, const loop *path, const loop_solution *solution);

/* The `stations` of summary.json. */
json_t *json_of_stations(const loop *path, const station_digest *found);

/* These two need two stations. */
void describe_worst_stations(buffer *out, const loop *path, const station_digest *found,
                             size_t realisations);
void plot_stations(plot *figure, const loop *path, const station_digest *found);
