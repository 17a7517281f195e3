#include "cable/cable_cache.h"

#include <stdlib.h>
#include <time.h>
#include <unistd.h>

enum { PLACES = 16 };

typedef struct {
    cable *cable;
    random_key hash;
    int users;
    pid_t busy_in; /* the process that is preparing it, so that a forked child does not wait */
} cached_cable;

struct cable_cache {
    pthread_mutex_t lock;
    cached_cable places[PLACES];
};

cable_cache *cable_cache_new(void) {
    cable_cache *cache = malloc(sizeof *cache);
    if (cache)
        *cache = (cable_cache){.lock = PTHREAD_MUTEX_INITIALIZER};
    return cache;
}

void cable_cache_free(cable_cache *cache) {
    if (!cache)
        return;
    for (size_t i = 0; i < PLACES; i++)
        cable_free(cache->places[i].cable);
    pthread_mutex_destroy(&cache->lock);
    free(cache);
}

/* The place that has this cable, or else an idle one that takes it over. NULL if all are in use. */
static cached_cable *find_place(cable_cache *cache, const cable_entry *entry) {
    cached_cable *idle = NULL;
    for (cached_cable *at = cache->places; at < cache->places + PLACES; at++) {
        if (at->cable && at->hash.a == entry->hash.a && at->hash.b == entry->hash.b)
            return at;
        if (!at->users && (!idle || !at->cable))
            idle = at;
    }
    if (idle) {
        cable_free(idle->cable);
        *idle = (cached_cable){entry->cable, entry->hash, 0, 0};
    }
    return idle;
}

/* A waiting thread keeps watching for a cancel. */
static twl_status prepare_in_turn(cable_cache *cache, cached_cable *shared,
                                  const cable_effort *effort, twl_error *error) {
    const pid_t process = getpid();
    for (bool taken = false; !taken;) {
        pthread_mutex_lock(&cache->lock);
        taken = shared->busy_in != process;
        shared->busy_in = process;
        pthread_mutex_unlock(&cache->lock);
        if (!taken &&
            (nanosleep(&(struct timespec){0, 1000000}, NULL), !monitor_advance(effort->watch, 0)))
            return FAIL(error, TWL_CANCELLED, "cancelled");
    }
    const twl_status status = cable_prepare(shared->cable, effort, error);
    pthread_mutex_lock(&cache->lock);
    shared->busy_in = 0;
    pthread_mutex_unlock(&cache->lock);
    return status;
}

twl_status cable_cache_prepare(cable_cache *cache, cable_entry *entry, const cable_effort *effort,
                               twl_error *error) {
    if (!entry->cable->model->prepare)
        return TWL_OK;
    pthread_mutex_lock(&cache->lock);
    cached_cable *shared = find_place(cache, entry);
    if (shared)
        shared->users++;
    pthread_mutex_unlock(&cache->lock);
    if (!shared)
        return cable_prepare(entry->cable, effort, error);
    if (shared->cable != entry->cable)
        cable_free(entry->cable);
    entry->cable = shared->cable;
    entry->lender = cache;
    return prepare_in_turn(cache, shared, effort, error);
}

void cable_entry_release(const cable_entry *entry) {
    cable_cache *cache = entry->lender;
    if (!cache) {
        cable_free(entry->cable);
        return;
    }
    pthread_mutex_lock(&cache->lock);
    for (cached_cable *at = cache->places; at < cache->places + PLACES; at++)
        at->users -= at->cable == entry->cable;
    pthread_mutex_unlock(&cache->lock);
}
