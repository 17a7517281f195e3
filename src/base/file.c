#include "base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

void output_open(output *file, const char *path, ...) {
    char name[PATH_MAX];
    va_list arguments;
    va_start(arguments, path);
    const int length = format_va(name, sizeof name, path, arguments);
    va_end(arguments);
    *file = (output){.descriptor = -1, .failure = length < PATH_MAX ? EEXIST : ENAMETOOLONG};
    buffer_puts(&file->path, name);
    struct stat facts;
    if (stat(name, &facts) == 0 && !S_ISREG(facts.st_mode)) { /* a pipe or device must stay one */
        file->descriptor = open(name, O_WRONLY | O_CLOEXEC);
        file->failure = file->descriptor < 0 ? errno : 0;
    }
    const int folder = (int)(path_name(name) - name);
    for (unsigned attempt = 0; file->failure == EEXIST; attempt++) {
        buffer_clear(&file->partial);
        buffer_printf(&file->partial, "%.*s.%ld-%u" PARTIAL_SUFFIX, folder, name, (long)getpid(),
                      attempt);
        if (file->partial.failed || file->path.failed) {
            file->failure = ENOMEM;
            return;
        }
        file->descriptor = open(file->partial.data, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        file->failure = file->descriptor < 0 ? errno : 0;
    }
}

static void write_all(output *file, const char *bytes, size_t length) {
    while (length && !file->failure) {
        const ssize_t written = write(file->descriptor, bytes, length);
        if (written >= 0) {
            bytes += written;
            length -= (size_t)written;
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
    buffer_free(&file->text);
    buffer_free(&file->path);
    buffer_free(&file->partial);
}

twl_status output_close(output *file, twl_error *error) {
    output_write(file, NULL, 0);
    if (file->text.failed)
        file->failure = ENOMEM;
    if (!file->failure) {
        const bool temporary = file->partial.length > 0;
        if (close(file->descriptor) != 0 ||
            (temporary && rename(file->partial.data, file->path.data) != 0)) {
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
