/* What was written, so that damage shows later: a JSON object from each file's name to its size and
 * checksum. */
#pragma once

#include "batch/store/store.h"

/* Fills in each entry that is null from its file. A stream's entry stays null. */
twl_status inventory_take(const store *kept, json_t *files, twl_error *error);

/* The name of the first file that is no longer as listed, or NULL. */
const char *inventory_first_damaged(const store *kept, json_t *files);

/* A record vouches for itself with a checksum of its other keys. Sealing takes over the record, and
 * the check takes the checksum out. */
json_t *record_sealed(json_t *record);
bool record_seal_holds(json_t *record);
