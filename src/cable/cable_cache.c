#include "cable/cable_cache.h"

#include <time.h>

typedef struct pooled_cable pooled_cable;

/* The place that has this cable, or else an idle one that takes it over. NULL if all are in use. */
static pooled_cable *find_place(cable_pool *pool, const cable_entry *entry) {
    pooled_cable *idle = NULL;
    for (pooled_cable *at = pool->places; at < pool->places + POOL_PLACES; at++) {
        if (at->cable && at->hash.a == entry->hash.a && at->hash.b == entry->hash.b)
            return at;
        if (!at->users && (!idle || !at->cable))
            idle = at;
    }
    if (idle) {
        cable_free(idle->cable);
        *idle = (pooled_cable){entry->cable, entry->hash, 0, false};
    }
    return idle;
}

static void borrow(study_case *one, cable_entry *entry, cable *shared) {
    for (size_t i = 0; i < one->path.count; i++)
        if (one->path.elements[i]->cut.cable == entry->cable)
            one->path.elements[i]->cut.cable = shared;
    if (shared != entry->cable)
        cable_free(entry->cable);
    entry->cable = shared;
    entry->borrowed = true;
}

/* A waiting thread keeps watching for a cancel. */
static twl_status prepare_in_turn(cable_pool *pool, pooled_cable *shared,
                                  const cable_effort *effort, twl_error *error) {
    for (bool taken = false; !taken;) {
        pthread_mutex_lock(&pool->lock);
        taken = !shared->busy;
        shared->busy = true;
        pthread_mutex_unlock(&pool->lock);
        if (!taken &&
            (nanosleep(&(struct timespec){0, 1000000}, NULL), !monitor_advance(effort->watch, 0)))
            return FAIL(error, TWL_CANCELLED, "cancelled");
    }
    const twl_status status = cable_prepare(shared->cable, effort, error);
    pthread_mutex_lock(&pool->lock);
    shared->busy = false;
    pthread_mutex_unlock(&pool->lock);
    return status;
}

twl_status pool_prepare_case(cable_pool *pool, study_case *one, engine_kind engine,
                             const cable_effort *effort, twl_error *error) {
    for (cable_entry *entry = one->cables; entry; entry = entry->next) {
        if (!entry->cable->model->prepare)
            continue;
        pthread_mutex_lock(&pool->lock);
        pooled_cable *shared = find_place(pool, entry);
        if (shared) {
            shared->users++;
            borrow(one, entry, shared->cable);
        }
        pthread_mutex_unlock(&pool->lock);
        if (shared)
            TRY(prepare_in_turn(pool, shared, effort, error));
    }
    return case_prepare(one, engine, effort, error);
}

void pool_give_back(cable_pool *pool, const study_case *one) {
    pthread_mutex_lock(&pool->lock);
    for (const cable_entry *entry = one->cables; entry; entry = entry->next)
        for (pooled_cable *at = pool->places; entry->borrowed && at < pool->places + POOL_PLACES;
             at++)
            at->users -= at->cable == entry->cable;
    pthread_mutex_unlock(&pool->lock);
}

void pool_free(cable_pool *pool) {
    for (size_t i = 0; i < POOL_PLACES; i++)
        cable_free(pool->places[i].cable);
    pthread_mutex_destroy(&pool->lock);
}
