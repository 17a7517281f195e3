/* What a stored realisation keeps of its stations, until its case has its statistics. */
#pragma once

#include "analysis/digest.h"
#include "formats/json.h"

/* Any curve, so that it reads back the same. */
json_t *json_of_trace(const trace *curve);
void read_trace(trace *curve, const frequency_axis *axis, const json_t *points);

/* Adds its worst loss to the trailer, and for the first realisation the curves. */
void store_stations(json_t **trailer, const loop *path, const loop_solution *solution,
                    size_t realisation);

/* Takes the trailers in the order of their realisations. */
void merge_stored_stations(digest *found, const json_t *trailer, size_t realisation);
