/* Sets OpenBLAS up, and counts the threads that are inside it. */
#include "linalg/blas.h"

#include "base/memory_limit.h"
#include "linalg/kernel.h"

#include <errno.h>
#include <math.h>
#include <omp.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

enum {
    BUFFER_BYTES = 129 << 20, /* OpenBLAS's BUFFER_SIZE on x86-64, and its padding */
    FEWEST_BUFFERS = 50,      /* its table has this many, or twice its MAX_THREADS */
    MOST_SEATS = 512
};

/* OpenBLAS exports these, but declares them in no installed header. */
extern void *blas_memory_alloc(int position) __attribute__((weak));
extern void blas_memory_free(void *buffer) __attribute__((weak));

/* OpenBLAS's table is the process's, and so is this. */
static struct {
    pthread_once_t once;
    sem_t vacant;
    unsigned seats;
    bool openmp;
    atomic_bool starved; /* there was no room for even one buffer */
} gate = {.once = PTHREAD_ONCE_INIT};

static _Thread_local int callers_threads;

/* Half of the table, since OpenBLAS's own threads may hold the rest. Its serial build has no locks.
 */
static unsigned seats_in_table(void) {
    if (openblas_get_parallel() == OPENBLAS_SEQUENTIAL)
        return 1;
    const char *stated = strstr(openblas_get_config(), "MAX_THREADS=");
    const double threads = stated ? (double)strtol(strchr(stated, '=') + 1, NULL, 10) : 0;
    return (unsigned)fmin(MOST_SEATS, fmax(FEWEST_BUFFERS / 2.0, threads));
}

/* OpenBLAS maps a buffer when it first needs it, tries for ever if that fails, and then keeps it.
 * So under a limit they are mapped before a job can take their room. Gives how many fitted. */
static unsigned map_buffers(unsigned wanted) {
    if (!blas_memory_alloc || !blas_memory_free)
        return address_space_has(BUFFER_BYTES);
    void *buffers[MOST_SEATS];
    unsigned count = 0;
    while (count < wanted && address_space_has(BUFFER_BYTES))
        buffers[count++] = blas_memory_alloc(0);
    for (unsigned i = 0; i < count; i++)
        blas_memory_free(buffers[i]);
    return count;
}

static void vacate_seats(void) {
    sem_init(&gate.vacant, 0, gate.seats);
}

static void open_gate(void) {
    gate.openmp = openblas_get_parallel() == OPENBLAS_OPENMP;
    if (openblas_get_parallel() == OPENBLAS_THREAD)
        openblas_set_num_threads(1);
    gate.seats = seats_in_table();
    const double limit = address_limit();
    if (isfinite(limit)) {
        /* Buffers get an eighth of the limit, which leaves the rest to the job. */
        const double useful = fmin(gate.seats, omp_get_num_procs());
        const unsigned mapped =
            map_buffers((unsigned)fmax(1, fmin(useful, limit / 8 / BUFFER_BYTES)));
        gate.starved = !mapped;
        gate.seats = mapped ? mapped : 1;
    }
    vacate_seats();
    pthread_atfork(NULL, NULL, vacate_seats);
}

void blas_prepare(void) {
    pthread_once(&gate.once, open_gate);
}

twl_status blas_check(twl_error *error) {
    blas_prepare();
    if (!gate.starved)
        return TWL_OK;
    if (!map_buffers(1))
        return FAIL(error, TWL_NO_MEMORY,
                    "out of memory: the limit of %.0f MB leaves no room for the %.0f MB that "
                    "OpenBLAS maps; raise `ulimit -v` or `ulimit -d`",
                    address_limit() / 1e6, BUFFER_BYTES / 1e6);
    gate.starved = false;
    return TWL_OK;
}

void blas_enter(void) {
    blas_prepare();
    while (sem_wait(&gate.vacant) != 0 && errno == EINTR)
        continue;
    /* The OpenMP build takes its count from the calling thread, on every call. */
    if (gate.openmp) {
        callers_threads = omp_get_max_threads();
        omp_set_num_threads(1);
    }
}

int blas_leave(int info) {
    if (gate.openmp)
        omp_set_num_threads(callers_threads);
    sem_post(&gate.vacant);
    return info;
}
