/* Gets rid of the threads that OpenBLAS starts as it loads. The library has no use for them, but
 * only a program can know that nothing else has. */
#include "cli/blas_threads.h"

#include "cli/command.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/auxv.h>
#include <sys/mman.h>
#include <unistd.h>

enum {
    THREAD_BYTES = 137 << 20, /* a buffer and a stack */
    OPENMP_BUILD = 2
};

extern int openblas_get_parallel(void);
extern int blas_thread_shutdown_(void) __attribute__((weak));

static bool has_room_for(long threads) {
    const size_t bytes = (size_t)threads * THREAD_BYTES;
    void *trial = mmap(NULL, bytes, PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    return trial != MAP_FAILED && munmap(trial, bytes) == 0;
}

/* OpenBLAS maps a buffer for each core before main, and tries for ever if `ulimit -v` forbids it.
 * Only the environment can prevent that, and libc undoes a change that is made this early. So if
 * the buffers would take over half of the room, the program starts again with the setting. */
static void restart_if_cramped(int count, char **words, char **environment) {
    (void)count;
    if (has_room_for(2 * sysconf(_SC_NPROCESSORS_CONF)))
        return;
    const bool openmp = openblas_get_parallel() == OPENMP_BUILD;
    if (openmp && !has_room_for(1)) {
        fputs(
            "out of memory: there is no room to load OpenBLAS; raise `ulimit -v` or `ulimit -d`\n",
            stderr);
        _exit(EXIT_UNFINISHED);
    }
    char *setting = openmp ? "OMP_NUM_THREADS=1" : "OPENBLAS_NUM_THREADS=1";
    size_t length = 0;
    while (environment[length])
        length++;
    if (length && strcmp(environment[0], setting) == 0)
        return;
    char **changed = calloc(length + 2, sizeof *changed);
    if (!changed)
        return;
    changed[0] = setting;
    for (size_t i = 0, kept = 1; i < length; i++)
        if (strncmp(environment[i], setting, strlen(setting) - 1) != 0)
            changed[kept++] = environment[i];
    execve((const char *)getauxval(AT_EXECFN), words, changed); // NOLINT(performance-no-int-to-ptr)
    free(changed);
}

/* These run before any shared library is set up. */
__attribute__((used, section(".preinit_array"))) static void (*const before_openblas)(
    int, char **, char **) = restart_if_cramped;

/* They would spin on the other cores for the first tenth of a second. */
int stop_blas_threads(void) {
    const char *kernel, *blas;
    twl_error error;
    const twl_status status = twl_backend(&kernel, &blas, &error);
    if (status == TWL_OK && blas_thread_shutdown_)
        blas_thread_shutdown_();
    return status == TWL_NO_MEMORY ? library_error(status, &error) : EXIT_DONE;
}
