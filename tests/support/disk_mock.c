/* Preloaded by test_resuming.py: refuses locks with the errno in LOCK_ERRNO, and logs to CALL_LOG
 * the calls that decide what a power cut would leave. */
#define _GNU_SOURCE // NOLINT(bugprone-reserved-identifier): for syncfs and F_OFD_SETLK
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

static void log_call(const char *call, const char *path, unsigned mode) {
    const char *name = getenv("CALL_LOG");
    FILE *file = name ? fopen(name, "ae") : NULL;
    if (file) {
        (void)fprintf(file, "%s %o %s\n", call, mode & 0777, path);
        (void)fclose(file);
    }
}

static void log_descriptor(const char *call, int descriptor) {
    char link[64], path[4096] = "";
    struct stat facts;
    (void)snprintf(link, sizeof link, "/proc/self/fd/%d", descriptor);
    if (readlink(link, path, sizeof path - 1) > 0 && fstat(descriptor, &facts) == 0)
        log_call(call, path, facts.st_mode);
}

int fcntl(int descriptor, int command, ...) {
    va_list arguments;
    va_start(arguments, command);
    void *argument = va_arg(arguments, void *);
    va_end(arguments);
    const char *refusal = getenv("LOCK_ERRNO");
    if (!refusal || (command != F_OFD_SETLK && command != F_OFD_SETLKW))
        return (int)syscall(SYS_fcntl, descriptor, command, argument);
    errno = (int)strtol(refusal, NULL, 10);
    return -1;
}

ssize_t write(int descriptor, const void *bytes, size_t length) {
    log_descriptor("write", descriptor);
    return syscall(SYS_write, descriptor, bytes, length);
}

int fsync(int descriptor) {
    log_descriptor("sync", descriptor);
    return 0;
}

int syncfs(int descriptor) {
    log_descriptor("sync-all", descriptor);
    return 0;
}

int rename(const char *from, const char *to) {
    log_call("rename", to, 0);
    return renameat(AT_FDCWD, from, AT_FDCWD, to);
}

int unlink(const char *path) {
    log_call("unlink", path, 0);
    return unlinkat(AT_FDCWD, path, 0);
}
