/* Opens, locks and writes the hidden part of a results folder. */
#define _GNU_SOURCE // NOLINT(bugprone-reserved-identifier): for syncfs and F_OFD_SETLK
#include "batch/store/store.h"

#include "base/text.h"
#include "batch/store/claims.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Bytes of the lock file */
enum {
    LOCK_OPENING, /* held alone while the state is read or replaced */
    LOCK_USING,   /* shared by every process at work; needed alone to clear the folder */
    LOCK_SOLE     /* held alone by a plain run, and shared by shards */
};

/* Such locks end with their process, and also keep two threads of one process apart. A file system
 * without locks is used without them. */
static twl_status lock(store *kept, int byte, short type, bool wait, twl_error *error) {
    const struct flock range = {.l_type = type, .l_whence = SEEK_SET, .l_start = byte, .l_len = 1};
    if (fcntl(kept->lock, wait ? F_OFD_SETLKW : F_OFD_SETLK, &range) == 0)
        return TWL_OK;
    if (errno == EAGAIN || errno == EACCES || errno == EINTR)
        return FAIL(error, TWL_IO,
                    "%s: another run is using this folder; wait for it, or choose another with -o",
                    kept->folder);
    /* Lustre without flock, most others, NFS without its lock service, and old kernels */
    if (errno != ENOSYS && errno != ENOTSUP && errno != ENOLCK && errno != EINVAL)
        return FAIL(error, TWL_IO, "%s: cannot lock the folder: %s", kept->folder, strerror(errno));
    kept->without_locks = errno;
    return TWL_OK;
}

void store_remove_partials(const store *kept, const char *folder) {
    if (kept->sole && kept->resumed)
        remove_partial_files(folder);
}

static bool is_input(const store *kept, const char *name, void *context) {
    const store_request *request = context;
    return request->reads(request->job, path_format("%s/%s", kept->folder, name).text);
}

/* The state goes first, so that nothing is ever resumed from a folder that is half cleared. */
static twl_status clear(const store *kept, twl_error *error) {
    if (unlink(path_format("%s/state", kept->hidden.text).text) == 0)
        TRY(sync_path(kept->hidden.text, error));
    TRY(claims_remove_all(kept, error));
    DIR *entries = opendir(kept->hidden.text);
    int failure = entries ? 0 : errno;
    for (const struct dirent *entry; entries && (entry = readdir(entries));) {
        if (text_word_index(". .. lock", entry->d_name, false) < 0 &&
            !text_ends_with(entry->d_name, HEIR_SUFFIX) &&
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

static twl_status save_state(const store *kept, const store_request *request, twl_error *error) {
    const path_text path = path_format("%s/state", kept->hidden.text);
    TRY(store_save(kept, "state",
                   json_pack("{s:i, s:s, s:s, s:s, s:b}", "format", STORE_FORMAT, "version",
                             TWL_VERSION, "fingerprint", key_text(request->fingerprint).text,
                             "config", key_text(request->identity).text, "single", request->single),
                   error));
    TRY(sync_path(path.text, error));
    TRY(sync_path(kept->hidden.text, error));
    TRY(sync_path(kept->folder, error));
    return sync_folder_of(kept->folder, error);
}

static twl_status settle_state(store *kept, const store_request *request, twl_error *error) {
    json_t *state = store_load(kept, "state");
    json_int_t format = 0;
    int single = 0;
    const char *fingerprint = "", *identity = "";
    json_unpack(state, "{s?I, s?s, s?s, s?b}", "format", &format, "fingerprint", &fingerprint,
                "config", &identity, "single", &single);
    const bool same = format >= 1 && format <= STORE_FORMAT &&
                      strcmp(fingerprint, key_text(request->fingerprint).text) == 0;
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
    /* A forced shard must leave the other shards' work, and only does its own again. */
    kept->resumed =
        same && (request->access == ACCESS_SHARD || !(request->single || request->force));
    if (kept->resumed) /* The new format keeps out releases that would not see what is outdated. */
        return format < STORE_FORMAT ? save_state(kept, request, error) : TWL_OK;
    if (claims_visit_all(kept, is_input, (void *)request))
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
    TRY(lock(kept, LOCK_USING, F_WRLCK, false, error));
    TRY(clear(kept, error));
    return save_state(kept, request, error);
}

twl_status store_open(store *kept, const char *folder, const store_request *request,
                      twl_error *error) {
    *kept = (store){.folder = folder,
                    .hidden = path_format("%s/.twistline", folder),
                    .lock = -1,
                    .sole = request->access != ACCESS_SHARD,
                    .sync_each = request->sync_each,
                    .resumed = true};
    TRY(make_folders(folder, error));
    TRY(make_folders(kept->hidden.text, error));
    kept->lock =
        open(path_format("%s/lock", kept->hidden.text).text, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (kept->lock < 0)
        return FAIL(error, TWL_IO, "%s: cannot write in the folder: %s", folder, strerror(errno));
    if (request->access != ACCESS_RANK) {
        TRY(lock(kept, LOCK_OPENING, F_WRLCK, true, error));
        TRY(lock(kept, LOCK_SOLE, kept->sole ? F_WRLCK : F_RDLCK, false, error));
        if (kept->sole)
            TRY(lock(kept, LOCK_USING, F_WRLCK, false, error));
        TRY(settle_state(kept, request, error));
        store_remove_partials(kept, folder);
        store_remove_partials(kept, kept->hidden.text);
    }
    TRY(lock(kept, LOCK_USING, F_RDLCK, false, error));
    return lock(kept, LOCK_OPENING, F_UNLCK, false, error);
}

void store_close(store *kept) {
    if (kept->lock >= 0)
        close(kept->lock);
    kept->lock = -1;
}

twl_status store_sync(const store *kept, const char *path, twl_error *error) {
    if (!kept->sync_each)
        return TWL_OK;
    TRY(sync_path(path, error));
    return sync_path(kept->hidden.text, error);
}

twl_status store_sync_all(const store *kept, twl_error *error) {
    if (kept->sync_each || syncfs(kept->lock) == 0 || errno == ENOSYS)
        return TWL_OK;
    return FAIL(error, TWL_IO, "%s: cannot write the results to the disk: %s", kept->folder,
                strerror(errno));
}

twl_status store_save(const store *kept, const char *name, json_t *record, twl_error *error) {
    output file;
    output_open(&file, "%s/%s", kept->hidden.text, name);
    json_to_line(&file.text, record);
    return output_close(&file, error);
}

json_t *store_load(const store *kept, const char *name) {
    return plain_json_load_file(path_format("%s/%s", kept->hidden.text, name).text, 0, NULL);
}
