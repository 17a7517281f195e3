#include "cli/save.h"

#include "cli/command.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

/* The rules are those of base/file.c, which the program cannot call. What can fail here returns
 * errno, or 0. */

#define ACCESS_LIST "system.posix_acl_access"

enum { MOST_LINKS = 40 };

static int folder_length(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? (int)(slash - path) + 1 : 0;
}

static bool is_own_descriptor(const char *link) {
    char folder[PATH_MAX + 1], resolved[PATH_MAX], own[PATH_MAX];
    snprintf(folder, sizeof folder, "%.*s.", folder_length(link), link);
    return realpath(folder, resolved) && realpath("/proc/self/fd", own) && !strcmp(resolved, own);
}

/* The end of the links need not exist. One such as /dev/fd/1 ends them, and sets *descriptor. */
static int find_target(const char *path, char target[PATH_MAX], int *descriptor) {
    int length = snprintf(target, PATH_MAX, "%s", path);
    for (int count = 0; count < MOST_LINKS; count++) {
        if (length >= PATH_MAX)
            return ENAMETOOLONG;
        char next[PATH_MAX];
        const int size = (int)readlink(target, next, sizeof next);
        if (size <= 0)
            return 0;
        if (is_own_descriptor(target)) {
            *descriptor = (int)strtol(target + folder_length(target), NULL, 10);
            return 0;
        }
        const int kept = *next == '/' ? 0 : folder_length(target);
        length = kept + snprintf(target + kept, (size_t)(PATH_MAX - kept), "%.*s", size, next);
    }
    return ELOOP;
}

static int write_text(int descriptor, const char *text) {
    for (size_t left = strlen(text); left;) {
        const ssize_t written = write(descriptor, text, left);
        if (written >= 0) {
            text += written;
            left -= (size_t)written;
        } else if (errno == EAGAIN) {
            poll(&(struct pollfd){.fd = descriptor, .events = POLLOUT}, 1, -1);
        } else if (errno != EINTR) {
            return errno;
        }
    }
    return 0;
}

static int close_after(int descriptor, int failure) {
    return close(descriptor) != 0 && !failure ? errno : failure;
}

/* Only root may give a file away. A group that is new gets no more than everyone had. */
static void keep_permissions(int descriptor, const char *target, const struct stat *old) {
    const bool same_group = fchown(descriptor, old->st_uid, old->st_gid) == 0 ||
                            fchown(descriptor, (uid_t)-1, old->st_gid) == 0;
    char list[4096];
    const ssize_t length = same_group ? getxattr(target, ACCESS_LIST, list, sizeof list) : 0;
    if (length > 0)
        fsetxattr(descriptor, ACCESS_LIST, list, (size_t)length, 0);
    else
        fremovexattr(descriptor, ACCESS_LIST);
    fchmod(descriptor, old->st_mode & (same_group ? 0777 : 0707 | (old->st_mode & 07) << 3));
}

/* `old` describes the file that is there, or is NULL. */
static int write_and_rename(const char *target, const struct stat *old, const char *text) {
    char partial[PATH_MAX + 64];
    int descriptor = -1;
    for (unsigned attempt = 0; descriptor < 0; attempt++) {
        snprintf(partial, sizeof partial, "%.*s.%ld-%u.twistline-partial", folder_length(target),
                 target, (long)getpid(), attempt);
        descriptor = open(partial, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, old ? 0600 : 0666);
        if (descriptor < 0 && errno != EEXIST)
            return errno;
    }
    int failure = write_text(descriptor, text);
    if (!failure && old) {
        keep_permissions(descriptor, target, old);
        /* Or a power cut could take both the old and the new. Some file systems cannot sync. */
        if (fsync(descriptor) != 0 && errno != EINVAL && errno != ENOTSUP && errno != ENOSYS)
            failure = errno;
    }
    failure = close_after(descriptor, failure);
    if (!failure && rename(partial, target) != 0)
        failure = errno;
    if (failure)
        unlink(partial);
    return failure;
}

static int save(const char *path, const char *text) {
    /* The system has the first word, since it may forbid following a stranger's link. */
    struct stat facts;
    const bool exists = stat(path, &facts) == 0;
    if (!exists && errno != ENOENT)
        return errno;
    char target[PATH_MAX];
    int own = -1;
    const int failure = find_target(path, target, &own);
    if (failure)
        return failure;
    if (own >= 0) /* opened again, it would lose its place in a file */
        return write_text(own, text);
    if (!exists || S_ISREG(facts.st_mode))
        return write_and_rename(target, exists ? &facts : NULL, text);
    const int stream = open(path, O_WRONLY | O_CLOEXEC);
    return stream < 0 ? errno : close_after(stream, write_text(stream, text));
}

int save_text(const char *path, const char *text) {
    const int failure = save(path, text);
    if (failure)
        fprintf(stderr, "%s: cannot write it: %s\n", path, strerror(failure));
    return failure ? EXIT_UNFINISHED : EXIT_DONE;
}
