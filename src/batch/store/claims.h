/* Which files of a results folder are ours to replace or remove. Each has an owner: "batch", a case
 * such as "3", or a realisation such as "3-12". Names are relative to the folder. */
#pragma once

#include "batch/store/store.h"

/* Returns true to stop. */
typedef bool claim_visitor(const store *kept, const char *name, void *context);

/* Returns whether a visit stopped it. */
bool claims_visit(const store *kept, const char *owner, claim_visitor *visit, void *context);
bool claims_visit_all(const store *kept, claim_visitor *visit, void *context);

/* Removes every claimed file, and the folders that this empties. Links stay, and a file's
 * permissions pass to the next file of its name. */
twl_status claims_remove_all(const store *kept, twl_error *error);

/* The same for one owner, but leaving the folders, in which other shards may be at work. */
twl_status claims_remove(const store *kept, const char *owner, twl_error *error);

/* Call before an owner's results are computed: removes those that another revision left.
 * `will_write` is false if the owner is going to claim nothing. */
twl_status claims_renew(const store *kept, const char *owner, uint64_t revision, bool will_write,
                        twl_error *error);

/* Syncs an owner's list of names, the files and their folders. */
twl_status claims_sync(const store *kept, const char *owner, twl_error *error);

/* Ends the name of an empty file in the hidden folder with the permissions of a removed output. */
#define HEIR_SUFFIX ".mode"
