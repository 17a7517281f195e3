/* How many threads a job gets, and what becomes of them at a fork. */
#include "base/threads.h"

#include "base/bounds.h"
#include "base/memory_limit.h"

#include <math.h>
#include <omp.h>
#include <pthread.h>
#include <stdatomic.h>
#include <unistd.h>

/* Of the address space: a stack of 8 MiB and the 64 MiB that glibc reserves for a thread's heap. */
#define THREAD_BYTES (72 * 0x1p20)

/* GCC's OpenMP keeps idle threads, and a child, which has none of them, would wait for them for
 * ever. Once they are ended, parent and child each start new ones when they need them. */
static void end_idle_threads(void) {
    (void)omp_pause_resource_all(omp_pause_soft);
}

static void watch_forks(void) {
    pthread_atfork(end_idle_threads, NULL, NULL);
}

int threads_granted(int wanted) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    const double fitting = address_limit() / 4 / THREAD_BYTES;
    const int granted = (int)fmax(1, fmin(fmin(wanted, MOST_THREADS), fitting));
    if (granted > 1)
        pthread_once(&once, watch_forks);
    return granted;
}

static atomic_int processes = 1;

int processes_on_machine(void) {
    return processes;
}

void set_processes_on_machine(int count) {
    processes = count;
}

int threads_by_default(void) {
    const double share = floor((double)sysconf(_SC_NPROCESSORS_ONLN) / processes_on_machine());
    return threads_granted((int)fmax(1, fmin(omp_get_max_threads(), share)));
}
