/* The hidden part of a results folder: whose results they are, which files are ours, what is
 * finished, and the locks that keep two runs apart. docs/batches.md describes its format. */
#pragma once

#include "base/file.h"
#include "base/random.h"
#include "batch/store/paths.h"
#include "formats/json.h"

enum { STORE_FORMAT = 2 };

typedef enum {
    ACCESS_SOLE,  /* a plain run */
    ACCESS_SHARD, /* beside other shards */
    ACCESS_RANK   /* beside the rank that has opened it */
} store_access;

typedef struct {
    random_key fingerprint, identity;
    bool single; /* one case and one realisation, which is never resumed and freely replaced */
    bool force;
    bool sync_each; /* file by file; else the whole file system now and then */
    store_access access;
    bool (*reads)(const void *job, const char *path); /* whether the file is an input of the job */
    const void *job;
} store_request;

typedef struct {
    const char *folder;
    path_text hidden;
    int lock;
    bool resumed; /* it held this very job */
    bool sole, sync_each;
    int without_locks; /* the errno of a file system that has none */
} store;

/* Close it even after a failure. */
twl_status store_open(store *kept, const char *folder, const store_request *request,
                      twl_error *error);
void store_close(store *kept);

/* Call before writing `name`, relative to the folder. Makes its subfolders, notes it as ours under
 * `owner`, and fails if a file that is not ours is in the way. */
twl_status store_claim(const store *kept, const char *owner, const char *name, twl_error *error);

/* Call both, since each does nothing under the other's way of syncing: the first for a file just
 * written in the hidden folder, and the second whenever all work so far must be on the disk. */
twl_status store_sync(const store *kept, const char *path, twl_error *error);
twl_status store_sync_all(const store *kept, twl_error *error);

/* Removes the temporary files that a killed run left in a folder, if no other run can be using it.
 */
void store_remove_partials(const store *kept, const char *folder);

/* Records are JSON. Saving takes over `record`; loading gives NULL if there is none that is whole.
 */
twl_status store_save(const store *kept, const char *name, json_t *record, twl_error *error);
json_t *store_load(const store *kept, const char *name);
