/* Progress and cancellation, shared by the threads of one job. */
#pragma once

#include <fenv.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct {
    int (*callback)(double fraction, void *user);
    void *user;
    pthread_t owner;    /* the only thread that calls back */
    fenv_t owners_mode; /* of floating point, as the job began */
    double last_call;
    atomic_uint_least64_t done;
    atomic_bool cancelled;
} monitor;

void monitor_start(monitor *watch, int (*callback)(double, void *), void *user);

/* Adds a share of the whole job to what is done. Returns false once the job is cancelled. */
bool monitor_advance(monitor *watch, double share);
/* The same with no share, but it calls back however recently it last did. */
bool monitor_poll(monitor *watch);

/* For a thread that has run out of work: counts it out of `busy`. The thread that calls back then
 * stays until the others are done, or nobody would see a cancel. */
void monitor_leave(monitor *watch, atomic_int *busy);
void monitor_finish(monitor *watch);

double seconds_now(void);
