/* Prepared cables that the cases and threads of a job share, so that each field is solved once. */
#pragma once

#include "config/read_case.h"

enum { POOL_PLACES = 16 };

typedef struct {
    pthread_mutex_t lock;
    struct pooled_cable {
        cable *cable;
        random_key hash;
        int users;
        bool busy; /* being prepared */
    } places[POOL_PLACES];
} cable_pool;

/* case_prepare, with the slow cables borrowed from the pool. Give them back even after a failure.
 */
twl_status pool_prepare_case(cable_pool *pool, study_case *one, engine_kind engine,
                             const cable_effort *effort, twl_error *error);
void pool_give_back(cable_pool *pool, const study_case *one);
void pool_free(cable_pool *pool);
