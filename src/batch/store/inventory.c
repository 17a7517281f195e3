#include "batch/store/inventory.h"

#include "batch/store/checksum.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include <sys/stat.h>

static path_text entry_text(size_t size, checksum sums) {
    return path_format("%zu %016" PRIx64 "%016" PRIx64, size, sums.a, sums.b);
}

static bool describe_file(const char *path, path_text *entry) {
    struct stat facts;
    checksum sums;
    if (stat(path, &facts) != 0 || !S_ISREG(facts.st_mode) ||
        !checksum_of_file(path, (size_t)facts.st_size, &sums))
        return false;
    *entry = entry_text((size_t)facts.st_size, sums);
    return true;
}

twl_status inventory_take(const store *kept, json_t *files, twl_error *error) {
    if (!files)
        return FAIL_MEMORY(error);
    for (void *at = json_object_iter(files); at; at = json_object_iter_next(files, at)) {
        const path_text path = path_format("%s/%s", kept->folder, json_object_iter_key(at));
        if (!json_is_null(json_object_iter_value(at)) || path_is_stream(path.text))
            continue;
        path_text entry;
        errno = EIO;
        if (!describe_file(path.text, &entry))
            return FAIL(error, TWL_IO, "%s: cannot read it back: %s", path.text, strerror(errno));
        if (json_object_iter_set_new(files, at, json_string(entry.text)) != 0)
            return FAIL_MEMORY(error);
    }
    return TWL_OK;
}

const char *inventory_first_damaged(const store *kept, json_t *files) {
    for (void *at = json_object_iter(files); at; at = json_object_iter_next(files, at)) {
        const char *name = json_object_iter_key(at),
                   *listed = json_string_value(json_object_iter_value(at));
        const path_text path = path_format("%s/%s", kept->folder, name);
        path_text entry;
        if (listed ? !describe_file(path.text, &entry) || strcmp(entry.text, listed) != 0
                   : !path_is_stream(path.text))
            return name;
    }
    return NULL;
}

static json_t *seal_of(json_t *record) {
    buffer text = {0};
    checksum sums = {0, 0};
    json_to_line(&text, json_incref(record));
    checksum_add(&sums, text.data, text.length);
    json_t *seal = text.failed ? NULL : json_string(entry_text(text.length, sums).text);
    buffer_free(&text);
    return seal;
}

json_t *record_sealed(json_t *record) {
    json_put(&record, "checksum", seal_of(record));
    return record;
}

bool record_seal_holds(json_t *record) {
    json_t *stored = json_incref(json_object_get(record, "checksum"));
    json_object_del(record, "checksum");
    json_t *seal = seal_of(record);
    const bool holds = json_equal(stored, seal);
    json_decref(stored);
    json_decref(seal);
    return holds;
}
