#include "base/monitor.h"

#include <math.h>
#include <sched.h>
#include <time.h>

#define WHOLE 0x1p56
#define CALL_INTERVAL 0.02 /* s */

double seconds_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void monitor_start(monitor *watch, int (*callback)(double, void *), void *user) {
    watch->callback = callback;
    watch->user = user;
    watch->owner = pthread_self();
    fegetenv(&watch->owners_mode);
    watch->last_call = -INFINITY;
    atomic_init(&watch->done, 0);
    atomic_init(&watch->cancelled, false);
}

/* The kernels flush subnormal numbers to zero, which the host's code must not meet. */
static int call_back(const monitor *watch, double fraction) {
    fenv_t working_mode;
    fegetenv(&working_mode);
    fesetenv(&watch->owners_mode);
    const int answer = watch->callback(fraction, watch->user);
    fesetenv(&working_mode);
    return answer;
}

bool monitor_advance(monitor *watch, double share) {
    if (!watch || !watch->callback)
        return true;
    atomic_fetch_add_explicit(&watch->done, (uint64_t)(share * WHOLE), memory_order_relaxed);
    if (pthread_equal(watch->owner, pthread_self()) && !watch->cancelled) {
        const double now = seconds_now();
        if (now - watch->last_call >= CALL_INTERVAL) {
            watch->last_call = now;
            if (call_back(watch, fmin(1, (double)watch->done / WHOLE)))
                watch->cancelled = true;
        }
    }
    return !watch->cancelled;
}

bool monitor_poll(monitor *watch) {
    if (pthread_equal(watch->owner, pthread_self()))
        watch->last_call = -INFINITY;
    return monitor_advance(watch, 0);
}

void monitor_leave(monitor *watch, atomic_int *busy) {
    --*busy;
    if (!watch || !watch->callback || !pthread_equal(watch->owner, pthread_self()))
        return;
    for (const double start = seconds_now(); *busy > 0 && monitor_advance(watch, 0);) {
        if (seconds_now() - start < 0.005)
            sched_yield();
        else
            nanosleep(&(struct timespec){0, 200000}, NULL);
    }
}

void monitor_finish(monitor *watch) {
    if (watch->callback && !watch->cancelled)
        call_back(watch, 1);
}
