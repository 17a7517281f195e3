#define _GNU_SOURCE // NOLINT(bugprone-reserved-identifier): for open-file-description locks
#include "batch/store.h"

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

/* Bytes of the lock file */
enum {
    LOCK_OPENING, /* held alone while the state is read or replaced */
    LOCK_USING,   /* shared by every process at work; needed alone to clear the folder */
    LOCK_SOLE     /* held alone by a plain run, and shared by shards */
};

path_text path_format(const char *format, ...) {
    path_text path;
    va_list arguments;
    va_start(arguments, format);
    if (format_va(path.text, sizeof path.text, format, arguments) >= PATH_ROOM)
        path.text[0] = '\0'; /* fails to open, where a cut-off path might name another file */
    va_end(arguments);
    return path;
}

/* Such locks end with their process, and also keep two threads of one process apart. A file system
 * without locks is used without them. */
static bool lock(const store *kept, int byte, short type, bool wait) {
    const struct flock range = {.l_type = type, .l_whence = SEEK_SET, .l_start = byte, .l_len = 1};
    return fcntl(kept->lock, wait ? F_OFD_SETLKW : F_OFD_SETLK, &range) == 0 ||
           (errno != EAGAIN && errno != EACCES && errno != EINTR);
}

/* Returns true to stop. */
typedef bool claim_visitor(const store *kept, const char *name, const void *context);

static bool visit_claims(const store *kept, const char *list, claim_visitor *visit,
                         const void *context) {
    FILE *file = fopen(path_format("%s/%s", kept->hidden.text, list).text, "re");
    char name[256];
    bool stopped = false;
    while (file && !stopped && fgets(name, sizeof name, file)) {
        char *end = strchr(name, '\n');
        if (!end || *name == '/' || strstr(name, ".."))
            continue; /* cut off by a kill, or not written by us */
        *end = '\0';
        stopped = visit(kept, name, context);
    }
    if (file)
        (void)fclose(file);
    return stopped;
}

static bool is_named(const store *kept, const char *name, const void *wanted) {
    (void)kept;
    return strcmp(name, wanted) == 0;
}

static bool is_missing(const store *kept, const char *name, const void *context) {
    (void)context;
    return !path_exists(path_format("%s/%s", kept->folder, name).text);
}

static void remove_partial_files(const char *folder) {
    DIR *entries = opendir(folder);
    for (const struct dirent *entry; entries && (entry = readdir(entries));)
        if (entry->d_name[0] == '.' && text_ends_with(entry->d_name, PARTIAL_SUFFIX))
            unlinkat(dirfd(entries), entry->d_name, 0);
    if (entries)
        closedir(entries);
}

void store_sweep(const store *kept, const char *folder) {
    if (kept->sole && kept->resumed)
        remove_partial_files(folder);
}

/* Its folders go too, if that leaves them empty. */
static bool remove_file(const store *kept, const char *name, const void *context) {
    (void)context;
    path_text path = path_format("%s/%s", kept->folder, name);
    const bool unfinished = unlink(path.text) != 0;
    for (char *slash;
         (slash = strrchr(path.text, '/')) && slash > path.text + strlen(kept->folder);) {
        *slash = '\0';
        if (unfinished)
            remove_partial_files(path.text);
        rmdir(path.text);
    }
    return false;
}

static bool is_input(const store *kept, const char *name, const void *context) {
    const store_request *request = context;
    return request->reads(request->job, path_format("%s/%s", kept->folder, name).text);
}

static bool holds_input(const store *kept, const store_request *request) {
    DIR *entries = opendir(kept->hidden.text);
    bool found = false;
    for (const struct dirent *entry; entries && !found && (entry = readdir(entries));)
        found = text_ends_with(entry->d_name, CLAIMS) &&
                visit_claims(kept, entry->d_name, is_input, request);
    if (entries)
        closedir(entries);
    return found;
}

/* The state goes first, so that nothing is ever resumed from a folder that is half cleared. */
static twl_status clear(const store *kept, twl_error *error) {
    unlink(path_format("%s/state", kept->hidden.text).text);
    DIR *entries = opendir(kept->hidden.text);
    int failure = entries ? 0 : errno;
    for (const struct dirent *entry; entries && (entry = readdir(entries));) {
        if (text_ends_with(entry->d_name, CLAIMS))
            visit_claims(kept, entry->d_name, remove_file, NULL);
        if (text_word_index(". .. lock", entry->d_name, false) < 0 &&
            unlinkat(dirfd(entries), entry->d_name, 0) != 0 && errno != ENOENT)
            failure = errno;
    }
    if (entries)
        closedir(entries);
    remove_partial_files(kept->folder);
    return failure ? FAIL(error, TWL_IO, "%s: cannot clear it: %s", kept->hidden.text,
                          strerror(failure))
                   : TWL_OK;
}

static path_text key_text(random_key key) {
    return path_format("%016" PRIx64 "%016" PRIx64, key.a, key.b);
}

static twl_status busy(const store *kept, twl_error *error) {
    return FAIL(error, TWL_IO,
                "%s: another run is using this folder; wait for it, or choose another with -o",
                kept->folder);
}

static twl_status settle_state(store *kept, const store_request *request, twl_error *error) {
    json_t *state = store_load(kept, "state");
    json_int_t format = 0;
    int single = 0;
    const char *fingerprint = "", *identity = "";
    json_unpack(state, "{s?I, s?s, s?s, s?b}", "format", &format, "fingerprint", &fingerprint,
                "config", &identity, "single", &single);
    const bool same =
        format == STORE_FORMAT && strcmp(fingerprint, key_text(request->fingerprint).text) == 0;
    const bool own = single && strcmp(identity, key_text(request->identity).text) == 0;
    const bool occupied = path_exists(path_format("%s/state", kept->hidden.text).text);
    /* Short of memory, Jansson can drop a character of a string without failing. */
    const bool unreadable = occupied && format <= STORE_FORMAT &&
                            strlen(fingerprint) != strlen(key_text(request->fingerprint).text);
    json_decref(state);
    if (unreadable && !request->force)
        return FAIL(error, TWL_IO,
                    "%s/state: it cannot be read; try again, or add --force to replace the results",
                    kept->hidden.text);
    kept->resumed = same && (!request->single || request->access == ACCESS_SHARD);
    if (kept->resumed)
        return TWL_OK;
    if (holds_input(kept, request))
        return FAIL(error, TWL_INVALID,
                    "%s: replacing its results would delete a Touchstone file that this run reads; "
                    "choose another folder with -o",
                    kept->folder);
    if (format > STORE_FORMAT && !request->force)
        return FAIL(error, TWL_INVALID,
                    "%s: its results are in format %d, from a later Twistline; use that one, or "
                    "add --force to replace them",
                    kept->folder, (int)format);
    if (occupied && !same && !own && !request->force)
        return FAIL(error, TWL_INVALID,
                    "%s: it holds the results of a different config, cable, file or engine; add "
                    "--force to replace them, or choose another folder with -o",
                    kept->folder);
    if (!lock(kept, LOCK_USING, F_WRLCK, false))
        return busy(kept, error);
    TRY(clear(kept, error));
    return store_save(kept, "state",
                      json_pack("{s:i, s:s, s:s, s:s, s:b}", "format", STORE_FORMAT, "version",
                                TWL_VERSION, "fingerprint", key_text(request->fingerprint).text,
                                "config", key_text(request->identity).text, "single",
                                request->single),
                      error);
}

twl_status store_open(store *kept, const char *folder, const store_request *request,
                      twl_error *error) {
    *kept = (store){.folder = folder,
                    .hidden = path_format("%s/.twistline", folder),
                    .lock = -1,
                    .sole = request->access != ACCESS_SHARD,
                    .resumed = true};
    TRY(make_folders(folder, error));
    TRY(make_folders(kept->hidden.text, error));
    kept->lock =
        open(path_format("%s/lock", kept->hidden.text).text, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (kept->lock < 0)
        return FAIL(error, TWL_IO, "%s: cannot write in the folder: %s", folder, strerror(errno));
    if (request->access != ACCESS_RANK) {
        if (!lock(kept, LOCK_OPENING, F_WRLCK, true) ||
            !lock(kept, LOCK_SOLE, kept->sole ? F_WRLCK : F_RDLCK, false) ||
            (kept->sole && !lock(kept, LOCK_USING, F_WRLCK, false)))
            return busy(kept, error);
        TRY(settle_state(kept, request, error));
        store_sweep(kept, folder);
        store_sweep(kept, kept->hidden.text);
    }
    if (!lock(kept, LOCK_USING, F_RDLCK, false))
        return busy(kept, error);
    lock(kept, LOCK_OPENING, F_UNLCK, false);
    return TWL_OK;
}

void store_close(store *kept) {
    if (kept->lock >= 0)
        close(kept->lock);
    kept->lock = -1;
}

twl_status store_claim(const store *kept, const char *owner, const char *name, twl_error *error) {
    const path_text list = path_format("%s" CLAIMS, owner), line = path_format("%s\n", name);
    path_text path = path_format("%s/%s", kept->folder, name);
    struct stat facts;
    if (lstat(path.text, &facts) == 0) {
        if (visit_claims(kept, list.text, is_named, name))
            return TWL_OK;
        return FAIL(error, TWL_IO,
                    "%s: this file was not written by Twistline, and is left as it is; move it, or "
                    "choose another folder with -o",
                    path.text);
    }
    const int file = open(path_format("%s/%s", kept->hidden.text, list.text).text,
                          O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC, 0666);
    errno = file < 0 ? errno : ENOSPC;
    const bool noted =
        file >= 0 && write(file, line.text, strlen(line.text)) == (ssize_t)strlen(line.text);
    const int cause = errno;
    if (file >= 0)
        close(file);
    if (!noted)
        return FAIL(error, TWL_IO, "%s: cannot write in the folder: %s", kept->folder,
                    strerror(cause));
    path.text[path_name(path.text) - path.text] = '\0';
    return strchr(name, '/') && !path_exists(path.text) ? make_folders(path.text, error) : TWL_OK;
}

bool store_has_files(const store *kept, const char *owner) {
    return !visit_claims(kept, path_format("%s" CLAIMS, owner).text, is_missing, NULL);
}

twl_status store_save(const store *kept, const char *name, json_t *record, twl_error *error) {
    output file;
    output_open(&file, "%s/%s", kept->hidden.text, name);
    json_to_line(&file.text, record);
    return output_close(&file, error);
}

json_t *store_load(const store *kept, const char *name) {
    return json_load_file(path_format("%s/%s", kept->hidden.text, name).text, 0, NULL);
}
