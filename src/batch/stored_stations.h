/* What a stored realisation keeps of its stations, until its case has its statistics. */
#pragma once

#include "analysis/digest.h"
#include "formats/json.h"

/* Adds its worst loss to the trailer, and for the first realisation the curves. */
void store_stations(json_t **trailer, const loop *path, const loop_solution *solution,
                    size_t realisation);

/* Takes the trailers in the order of their realisations. */
void merge_stored_stations(digest *found, const json_t *trailer, size_t realisation);
