#include "base/file.h"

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

#define ACCESS_LIST "system.posix_acl_access"

enum { MOST_LINKS = 40 };

/* The descriptor of this process that a link such as /dev/fd/1 stands for, or -1. */
static int descriptor_named(const char *link) {
    char folder[PATH_MAX], resolved[PATH_MAX], own[PATH_MAX];
    format_text(folder, sizeof folder, "%.*s.", (int)(path_name(link) - link), link);
    return realpath(folder, resolved) && realpath("/proc/self/fd", own) && !strcmp(resolved, own)
               ? (int)strtol(path_name(link), NULL, 10)
               : -1;
}

/* Follows `name` to the end of its links, which need not exist, or to one of this process's
 * descriptors. Returns errno. */
static int follow_links(char name[PATH_MAX], int *descriptor) {
    *descriptor = -1;
    for (int count = 0; count < MOST_LINKS; count++) {
        char next[PATH_MAX];
        const ssize_t length = readlink(name, next, sizeof next);
        if (length <= 0 || (*descriptor = descriptor_named(name)) >= 0)
            return 0;
        const size_t folder = *next == '/' ? 0 : (size_t)(path_name(name) - name);
        if (folder + (size_t)length >= PATH_MAX)
            return ENAMETOOLONG;
        memcpy(name + folder, next, (size_t)length);
        name[folder + (size_t)length] = '\0';
    }
    return ELOOP;
}

bool path_is_stream(const char *path) {
    char name[PATH_MAX];
    int descriptor;
    struct stat facts;
    format_text(name, sizeof name, "%s", path);
    return stat(path, &facts) == 0 && !S_ISDIR(facts.st_mode) &&
           (!S_ISREG(facts.st_mode) || (follow_links(name, &descriptor) == 0 && descriptor >= 0));
}

/* Only root may give a file away. If even the group cannot be kept, the new group gets no more than
 * everyone had. A file system without modes refuses all of this, and has nothing to keep. */
static void copy_permissions(const char *model, int descriptor) {
    struct stat facts;
    if (stat(model, &facts) != 0)
        return;
    mode_t mode = facts.st_mode & 0777;
    char list[4096];
    ssize_t length = getxattr(model, ACCESS_LIST, list, sizeof list);
    if (fchown(descriptor, facts.st_uid, facts.st_gid) != 0 &&
        fchown(descriptor, (uid_t)-1, facts.st_gid) != 0) {
        mode &= 0707 | (mode & 07) << 3;
        length = 0;
    }
    if (length > 0)
        fsetxattr(descriptor, ACCESS_LIST, list, (size_t)length, 0);
    else
        fremovexattr(descriptor, ACCESS_LIST);
    fchmod(descriptor, mode);
}

bool make_empty_like(const char *model, const char *path) {
    unlink(path);
    const int descriptor = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    if (descriptor < 0)
        return false;
    copy_permissions(model, descriptor);
    return close(descriptor) == 0;
}

static void name_stand_in(char name[PATH_MAX], const char *path) {
    format_text(name, PATH_MAX, "%.*s.%s" PARTIAL_SUFFIX, (int)(path_name(path) - path), path,
                path_name(path));
}

bool output_inherit(const char *model, const char *path) {
    char name[PATH_MAX];
    name_stand_in(name, path);
    return make_empty_like(model, name);
}

static void open_partial(output *file, const char *target) {
    char stand_in[PATH_MAX];
    name_stand_in(stand_in, target);
    file->replaces = path_exists(target);
    buffer_puts(&file->target, target);
    if (file->replaces || path_exists(stand_in))
        buffer_puts(&file->model, file->replaces ? target : stand_in);
    const int folder = (int)(path_name(target) - target);
    file->failure = EEXIST;
    for (unsigned attempt = 0; file->failure == EEXIST; attempt++) {
        buffer_clear(&file->partial);
        buffer_printf(&file->partial, "%.*s.%ld-%u" PARTIAL_SUFFIX, folder, target, (long)getpid(),
                      attempt);
        if (file->partial.failed || file->path.failed || file->target.failed ||
            file->model.failed) {
            file->failure = ENOMEM;
            return;
        }
        file->descriptor = open(file->partial.data, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC,
                                file->model.length ? 0600 : 0666);
        file->failure = file->descriptor < 0 ? errno : 0;
    }
}

void output_open(output *file, const char *path, ...) {
    char name[PATH_MAX];
    va_list arguments;
    va_start(arguments, path);
    const int length = format_va(name, sizeof name, path, arguments);
    va_end(arguments);
    *file = (output){.descriptor = -1, .failure = length < PATH_MAX ? 0 : ENAMETOOLONG};
    buffer_puts(&file->path, name);
    /* The system has the first word, since it may forbid following a stranger's link. */
    struct stat facts;
    const bool exists = !file->failure && stat(name, &facts) == 0;
    if (!file->failure && !exists && errno != ENOENT)
        file->failure = errno;
    int own = -1;
    if (file->failure || (file->failure = follow_links(name, &own)))
        return;
    if (own < 0 && (!exists || S_ISREG(facts.st_mode))) {
        open_partial(file, name);
        return;
    }
    /* A copy of our own descriptor keeps its place in the file. A pipe or device must stay one. */
    file->descriptor = own >= 0 ? fcntl(own, F_DUPFD_CLOEXEC, 0)
                                : open(buffer_text(&file->path), O_WRONLY | O_CLOEXEC);
    file->failure = file->descriptor < 0 ? errno : 0;
}

static void write_all(output *file, const char *bytes, size_t length) {
    while (length && !file->failure) {
        const ssize_t written = write(file->descriptor, bytes, length);
        if (written >= 0) {
            bytes += written;
            length -= (size_t)written;
        } else if (errno == EAGAIN) {
            poll(&(struct pollfd){.fd = file->descriptor, .events = POLLOUT}, 1, -1);
        } else if (errno != EINTR) {
            file->failure = errno;
        }
    }
}

void output_write(output *file, const void *bytes, size_t length) {
    write_all(file, file->text.data, file->text.length);
    buffer_clear(&file->text);
    write_all(file, bytes, length);
}

void output_drain(output *file) {
    if (file->text.length >= 1 << 18)
        output_write(file, NULL, 0);
}

static void output_abandon(output *file) {
    if (file->descriptor >= 0) {
        close(file->descriptor);
        if (file->partial.length)
            unlink(file->partial.data);
    }
    if (file->model.length && !file->replaces)
        unlink(file->model.data);
    buffer_free(&file->model);
    buffer_free(&file->target);
    buffer_free(&file->text);
    buffer_free(&file->path);
    buffer_free(&file->partial);
}

/* Returns errno. Some file systems cannot sync a folder, or anything. */
static int sync_descriptor(int descriptor) {
    return fsync(descriptor) == 0 || errno == EINVAL || errno == ENOTSUP || errno == ENOSYS ? 0
                                                                                            : errno;
}

twl_status sync_path(const char *path, twl_error *error) {
    const int descriptor = path_is_stream(path) ? -1 : open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return TWL_OK;
    const int failure = sync_descriptor(descriptor);
    close(descriptor);
    return failure ? FAIL(error, TWL_IO, "%s: cannot write it: %s", path, strerror(failure))
                   : TWL_OK;
}

twl_status sync_folder_of(const char *path, twl_error *error) {
    char folder[PATH_MAX];
    format_text(folder, sizeof folder, "%.*s.", (int)(path_name(path) - path), path);
    return sync_path(folder, error);
}

twl_status output_close(output *file, twl_error *error) {
    output_write(file, NULL, 0);
    if (file->text.failed)
        file->failure = ENOMEM;
    if (!file->failure && file->model.length)
        copy_permissions(file->model.data, file->descriptor);
    if (!file->failure && file->replaces) /* or a power cut could take both the old and the new */
        file->failure = sync_descriptor(file->descriptor);
    if (!file->failure) {
        const bool temporary = file->partial.length > 0;
        if (close(file->descriptor) != 0 ||
            (temporary && rename(file->partial.data, file->target.data) != 0)) {
            file->failure = errno;
            unlink(buffer_text(&file->partial));
        }
        file->descriptor = -1;
    }
    twl_status status = TWL_OK;
    if (file->failure)
        status = FAIL(error, file->failure == ENOMEM ? TWL_NO_MEMORY : TWL_IO,
                      "%s: cannot write it: %s", buffer_text(&file->path), strerror(file->failure));
    output_abandon(file);
    return status;
}

twl_status twl_text_save(const char *text, const char *path, twl_error *error) {
    output file;
    output_open(&file, "%s", path);
    output_write(&file, text, strlen(text));
    return output_close(&file, error);
}

twl_status output_finish(output *file, twl_status status, twl_error *error) {
    if (status == TWL_OK)
        return output_close(file, error);
    output_abandon(file);
    return status;
}

twl_status make_folders(const char *path, twl_error *error) {
    char part[PATH_MAX];
    const size_t length = strlen(path);
    if (length == 0 || length >= sizeof part)
        return FAIL(error, TWL_INVALID, "the folder's name is empty or too long");
    for (size_t end = 1; end <= length; end++) {
        if (end < length && path[end] != '/')
            continue;
        memcpy(part, path, end);
        part[end] = '\0';
        struct stat facts;
        if (mkdir(part, 0777) == 0)
            continue;
        const int cause = errno == EEXIST ? ENOTDIR : errno;
        if (stat(part, &facts) != 0 || !S_ISDIR(facts.st_mode))
            return FAIL(error, TWL_IO, "%s: cannot make the folder: %s", part, strerror(cause));
    }
    return TWL_OK;
}

bool path_exists(const char *path) {
    return access(path, F_OK) == 0;
}

bool same_file(const char *path, const char *other) {
    struct stat a, b;
    return stat(path, &a) == 0 && stat(other, &b) == 0 && a.st_dev == b.st_dev &&
           a.st_ino == b.st_ino;
}

const char *path_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

const char *path_beside(arena *memory, const char *beside, const char *path) {
    const int folder = beside && *path != '/' ? (int)(path_name(beside) - beside) : 0;
    return arena_format(memory, "%.*s%s", folder, folder ? beside : "", path);
}
