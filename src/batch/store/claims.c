#include "batch/store/claims.h"

#include "base/text.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define CLAIMS ".files"
#define REVISION_LINE "/revision " /* no name starts with a slash */

enum { LONGEST_LINE = 256 };

static path_text list_path(const store *kept, const char *owner) {
    return path_format("%s/%s" CLAIMS, kept->hidden.text, owner);
}

static path_text heir_path(const store *kept, const char *name) {
    path_text path = path_format("%s/%s" HEIR_SUFFIX, kept->hidden.text, name);
    for (char *slash;
         *path.text && (slash = strchr(path.text + strlen(kept->hidden.text) + 1, '/'));)
        *slash = '+';
    return path;
}

bool claims_visit(const store *kept, const char *owner, claim_visitor *visit, void *context) {
    FILE *file = fopen(list_path(kept, owner).text, "re");
    char name[LONGEST_LINE];
    bool stopped = false;
    while (file && !stopped && fgets(name, sizeof name, file)) {
        char *end = strchr(name, '\n');
        if (!end || end == name || *name == '/' || strstr(name, ".."))
            continue; /* cut off by a kill, or not a name of ours */
        *end = '\0';
        stopped = visit(kept, name, context);
    }
    if (file)
        (void)fclose(file);
    return stopped;
}

bool claims_visit_all(const store *kept, claim_visitor *visit, void *context) {
    DIR *entries = opendir(kept->hidden.text);
    bool stopped = false;
    for (const struct dirent *entry; entries && !stopped && (entry = readdir(entries));) {
        const int length = (int)strlen(entry->d_name) - (int)strlen(CLAIMS);
        stopped =
            text_ends_with(entry->d_name, CLAIMS) &&
            claims_visit(kept, path_format("%.*s", length, entry->d_name).text, visit, context);
    }
    if (entries)
        closedir(entries);
    return stopped;
}

static twl_status add_line(const store *kept, const char *owner, const char *line,
                           twl_error *error) {
    const int file =
        open(list_path(kept, owner).text, O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC, 0666);
    errno = file < 0 ? errno : ENOSPC;
    const bool noted = file >= 0 && write(file, line, strlen(line)) == (ssize_t)strlen(line);
    const int cause = errno;
    if (file >= 0)
        close(file);
    return noted ? TWL_OK
                 : FAIL(error, TWL_IO, "%s: cannot write in the folder: %s", kept->folder,
                        strerror(cause));
}

static bool is_named(const store *kept, const char *name, void *wanted) {
    (void)kept;
    return strcmp(name, wanted) == 0;
}

/* Whether writing to something that is there, and is not on the list, costs the user nothing. */
static bool is_free(const store *kept, const char *owner, const char *name,
                    const struct stat *facts) {
    const path_text path = path_format("%s/%s", kept->folder, name);
    if (S_ISLNK(facts->st_mode))
        return !path_exists(path.text) || path_is_stream(path.text) ||
               path_exists(heir_path(kept, name).text);
    /* A power cut can empty both a new file and the list that named it. */
    struct stat list;
    return S_ISREG(facts->st_mode) && facts->st_size == 0 &&
           stat(list_path(kept, owner).text, &list) == 0 && kept->resumed;
}

twl_status store_claim(const store *kept, const char *owner, const char *name, twl_error *error) {
    const path_text path = path_format("%s/%s", kept->folder, name), heir = heir_path(kept, name);
    struct stat facts;
    const bool there = lstat(path.text, &facts) == 0;
    if (there && claims_visit(kept, owner, is_named, (void *)name))
        return TWL_OK;
    if (there && !is_free(kept, owner, name, &facts))
        return FAIL(error, TWL_IO,
                    "%s: this file was not written by Twistline, and is left as it is; move it, or "
                    "choose another folder with -o",
                    path.text);
    TRY(add_line(kept, owner, path_format("%s\n", name).text, error));
    const path_text folder =
        path_format("%.*s", (int)(path_name(path.text) - path.text), path.text);
    if (strchr(name, '/') && !path_exists(folder.text))
        TRY(make_folders(folder.text, error));
    if (there)
        unlink(heir.text);
    else if (path_exists(heir.text) && !output_inherit(heir.text, path.text))
        return FAIL(error, TWL_IO, "%s: cannot write it: %s", path.text, strerror(errno));
    return TWL_OK;
}

typedef struct {
    bool with_folders;
    struct stat usual_file, usual_folder;
    twl_error *error;
} removal;

/* What a new file and folder look like here, which the umask and the parent folder decide. */
static removal start_removal(const store *kept, bool with_folders, twl_error *error) {
    removal work = {.with_folders = with_folders, .error = error};
    output probe;
    output_open(&probe, "%s/probe", kept->hidden.text);
    if (!probe.failure && fstat(probe.descriptor, &work.usual_file) == 0) {
        work.usual_folder = work.usual_file;
        work.usual_folder.st_mode |= (work.usual_file.st_mode & 0444) >> 2;
    }
    output_finish(&probe, TWL_CANCELLED, NULL);
    return work;
}

static bool is_like(const struct stat *facts, const struct stat *usual) {
    return !((facts->st_mode ^ usual->st_mode) & 0777) && facts->st_gid == usual->st_gid;
}

static bool remove_file(const store *kept, const char *name, void *context) {
    const removal *work = context;
    path_text path = path_format("%s/%s", kept->folder, name);
    const path_text heir = heir_path(kept, name);
    struct stat facts;
    const bool there = lstat(path.text, &facts) == 0, plain = there && S_ISREG(facts.st_mode);
    bool done = true;
    if (plain && is_like(&facts, &work->usual_file))
        unlink(heir.text);
    else if (plain || (there && S_ISLNK(facts.st_mode)))
        done = make_empty_like(path.text, heir.text);
    if (!done || (plain && unlink(path.text) != 0 && errno != ENOENT)) {
        error_set(work->error, "%s: cannot replace it: %s", path.text, strerror(errno));
        return true;
    }
    for (char *slash; work->with_folders && (slash = strrchr(path.text, '/')) &&
                      slash > path.text + strlen(kept->folder);) {
        *slash = '\0';
        if (!there)
            remove_partial_files(path.text);
        if (stat(path.text, &facts) == 0 && is_like(&facts, &work->usual_folder))
            rmdir(path.text);
    }
    return false;
}

twl_status claims_remove_all(const store *kept, twl_error *error) {
    removal work = start_removal(kept, true, error);
    return claims_visit_all(kept, remove_file, &work) ? TWL_IO : TWL_OK;
}

twl_status claims_remove(const store *kept, const char *owner, twl_error *error) {
    removal work = start_removal(kept, false, error);
    return claims_visit(kept, owner, remove_file, &work) ? TWL_IO : TWL_OK;
}

twl_status claims_renew(const store *kept, const char *owner, uint64_t revision, bool will_write,
                        twl_error *error) {
    FILE *file = fopen(list_path(kept, owner).text, "re");
    const bool listed = file;
    uint64_t found = 0;
    for (char line[LONGEST_LINE]; file && fgets(line, sizeof line, file);)
        if (text_after(line, REVISION_LINE))
            found = strtoull(line + strlen(REVISION_LINE), NULL, 16);
    if (file)
        (void)fclose(file);
    if (found == revision || !(listed || will_write))
        return TWL_OK;
    if (listed)
        TRY(claims_remove(kept, owner, error));
    return add_line(kept, owner, path_format(REVISION_LINE "%" PRIx64 "\n", revision).text, error);
}

static bool sync_file(const store *kept, const char *name, void *error) {
    path_text path = path_format("%s/%s", kept->folder, name);
    twl_status status = sync_path(path.text, error);
    char target[PATH_ROOM];
    struct stat facts;
    if (status == TWL_OK && lstat(path.text, &facts) == 0 && S_ISLNK(facts.st_mode) &&
        realpath(path.text, target))
        status = sync_folder_of(target, error);
    return status != TWL_OK;
}

/* Names come folder by folder, so remembering the last saves nearly all repeats. */
typedef struct {
    path_text last;
    twl_error *error;
} folder_walk;

static bool sync_folders(const store *kept, const char *name, void *context) {
    folder_walk *walk = context;
    path_text path = path_format("%s/%.*s", kept->folder, (int)(path_name(name) - name), name);
    if (strcmp(path.text, walk->last.text) == 0)
        return false;
    walk->last = path;
    for (char *slash;
         (slash = strrchr(path.text, '/')) && slash >= path.text + strlen(kept->folder);) {
        *slash = '\0';
        if (sync_path(path.text, walk->error) != TWL_OK)
            return true;
    }
    return false;
}

twl_status claims_sync(const store *kept, const char *owner, twl_error *error) {
    if (!kept->sync_each)
        return TWL_OK;
    TRY(sync_path(list_path(kept, owner).text, error));
    return claims_visit(kept, owner, sync_file, error) ||
                   claims_visit(kept, owner, sync_folders, &(folder_walk){.error = error})
               ? TWL_IO
               : TWL_OK;
}
