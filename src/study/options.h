/* The options of a run. */
#pragma once

#include "segment/worker_pool.h"

#include <twistline/simulate.h>

/* Stored in the records of a results folder: do not renumber. */
enum {
    WRITE_LOSSES = 1,
    WRITE_TOUCHSTONE = 2,
    WRITE_MAT = 4,
    WRITE_REPORT = 8,
    WRITE_CHANNELS = 16
};

enum { JUDGING_OPTIONS = 4 };

typedef struct {
    char *name;
    const twl_network *network;
} given_network;

struct twl_options {
    engine_kind engine;
    int threads; /* 0 for all */
    unsigned write;
    size_t shard, shards; /* from 0; and 0 shards for the whole job */
    bool force, differential;
    bool for_tdr;                   /* the config that is loaded needs no sweep */
    char *judging[JUDGING_OPTIONS]; /* a report's limits, fit band and DSL profile, as settings */
    double rise, velocity, length;  /* for step responses, in SI units; 0 if not given */
    twl_end from;
    given_network *given;
    size_t given_count;
    twl_progress *progress;
    void *user;
};

/* With defaults for NULL, and the thread count settled. The copy shares the original's strings. */
twl_options options_resolved(const twl_options *options);

const char *engine_name(engine_kind engine);
