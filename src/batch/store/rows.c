#include "batch/store/rows.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

path_text rows_path(const store *kept, size_t case_index, size_t realisation) {
    return path_format("%s/%zu-%zu.rows", kept->hidden.text, case_index + 1, realisation + 1);
}

void rows_open(rows_writer *out, const char *path) {
    output_open(&out->file, "%s", path);
    out->sums = (checksum){0, 0};
}

void rows_add(rows_writer *out, const double *row, size_t width) {
    checksum_add(&out->sums, row, width * sizeof(double));
    buffer_add(&out->file.text, row, width * sizeof(double));
    output_drain(&out->file);
}

twl_status rows_close(rows_writer *out, json_t *trailer, const margin_set *margins,
                      twl_error *error) {
    json_t *list = json_object();
    for (twl_loss loss = TWL_IL; loss < LOSS_END; loss++) {
        const margin *worst = &margins->of[loss];
        if (worst->checked > 0)
            json_put(&list, loss_key(loss),
                     json_pack("[o, f, I, i, f, f]", json_extended(worst->worst), worst->frequency,
                               (json_int_t)worst->column, (int)worst->end, worst->checked,
                               worst->beyond));
    }
    buffer *text = &out->file.text;
    const size_t start = text->length;
    json_put(&trailer, "margins", list);
    json_to_line(text, trailer);
    buffer_add(text, "       ", (8 - (text->length - start) % 8) % 8);
    if (!text->failed)
        checksum_add(&out->sums, text->data + start, text->length - start);
    buffer_add(text, &out->sums, sizeof out->sums);
    return output_close(&out->file, error);
}

bool rows_are_whole(const char *path) {
    struct stat facts;
    checksum sums, stored;
    if (stat(path, &facts) != 0 || (size_t)facts.st_size <= sizeof stored || facts.st_size % 8)
        return false;
    const size_t length = (size_t)facts.st_size - sizeof stored;
    double words[2];
    if (!checksum_of_file(path, length, &sums) ||
        rows_read(path, length / 8, 2, words, NULL) != TWL_OK)
        return false;
    memcpy(&stored, words, sizeof stored);
    return stored.a == sums.a && stored.b == sums.b;
}

json_t *rows_trailer(const char *path, size_t values) {
    FILE *file = fopen(path, "rbe");
    json_t *trailer = file && fseeko(file, (off_t)(values * sizeof(double)), SEEK_SET) == 0
                          ? plain_json_loadf(file, JSON_DISABLE_EOF_CHECK, NULL)
                          : NULL;
    if (file)
        (void)fclose(file);
    if (json_object_get(trailer, "written"))
        return trailer;
    json_decref(trailer);
    return NULL;
}

static twl_status unreadable(const char *path, twl_error *error) {
    return FAIL(error, TWL_IO,
                "%s: this realisation is missing or damaged; run the same command again", path);
}

twl_status rows_read(const char *path, size_t first, size_t count, double *values,
                     twl_error *error) {
    const int file = open(path, O_RDONLY | O_CLOEXEC);
    const bool whole =
        file >= 0 && pread(file, values, count * sizeof(double), (off_t)(first * sizeof(double))) ==
                         (ssize_t)(count * sizeof(double));
    if (file >= 0)
        close(file);
    return whole ? TWL_OK : unreadable(path, error);
}

twl_status rows_read_trailer(const char *path, size_t values, json_t **trailer, margin_set *margins,
                             twl_error *error) {
    if (!(*trailer = rows_trailer(path, values)))
        return unreadable(path, error);
    *margins = (margin_set){0};
    for (twl_loss loss = TWL_IL; loss < LOSS_END; loss++) {
        const json_t *list = json_object_get(json_object_get(*trailer, "margins"), loss_key(loss));
        double parts[6];
        for (size_t i = 0; list && i < COUNT_OF(parts); i++)
            parts[i] = extended_of_json(json_array_get(list, i));
        if (list)
            margins->of[loss] = (margin){
                parts[0], parts[1], (size_t)parts[2], 0, parts[3] != 0 ? TWL_FAR : TWL_NEAR,
                parts[4], parts[5]};
    }
    return TWL_OK;
}
