/* Prepared cables that cases, calls and threads share, so that each field is solved once. */
#pragma once

#include "cable/cable.h"

typedef struct cable_cache cable_cache;

cable_cache *cable_cache_new(void); /* NULL if memory runs out */
void cable_cache_free(cable_cache *cache);

/* A cable, with the hash of its settings. */
typedef struct cable_entry {
    cable *cable;
    random_key hash;
    cable_cache *lender; /* which owns it; or NULL */
    struct cable_entry *next;
} cable_entry;

/* Prepares the entry's cable, or puts an equal one in its place that is prepared already. */
twl_status cable_cache_prepare(cable_cache *cache, cable_entry *entry, const cable_effort *effort,
                               twl_error *error);

/* Frees the entry's cable, or gives it back. */
void cable_entry_release(const cable_entry *entry);
