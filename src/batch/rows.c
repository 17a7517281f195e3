#include "batch/rows.h"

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
    out->checksum = (random_key){0, 0};
}

/* Fletcher's two sums, on words. They are there to catch what a power cut leaves. */
static void add_to_checksum(random_key *sums, const void *bytes, size_t length) {
    for (size_t done = 0; done + 8 <= length; done += 8) {
        uint64_t word;
        memcpy(&word, (const char *)bytes + done, 8);
        sums->b += sums->a += word + 1;
    }
}

void rows_add(rows_writer *out, const double *row, size_t width) {
    add_to_checksum(&out->checksum, row, width * sizeof(double));
    buffer_add(&out->file.text, row, width * sizeof(double));
    output_drain(&out->file);
}

twl_status rows_close(rows_writer *out, unsigned written, const margin_set *margins, json_t *method,
                      twl_error *error) {
    json_t *list = json_object();
    for (twl_loss loss = TWL_IL; loss <= TWL_ACRF; loss++) {
        const margin *worst = &margins->of[loss];
        if (worst->checked > 0)
            json_put(&list, loss_key(loss),
                     json_pack("[o, f, I, i, f, f]", json_extended(worst->worst), worst->frequency,
                               (json_int_t)worst->column, (int)worst->end, worst->checked,
                               worst->beyond));
    }
    buffer *text = &out->file.text;
    const size_t start = text->length;
    json_to_line(text, json_pack("{s:i, s:o, s:O*}", "written", (int)written, "margins", list,
                                 "method", method));
    buffer_add(text, "       ", (8 - (text->length - start) % 8) % 8);
    if (!text->failed)
        add_to_checksum(&out->checksum, text->data + start, text->length - start);
    buffer_add(text, &out->checksum, sizeof out->checksum);
    return output_close(&out->file, error);
}

static json_t *read_trailer(FILE *file, size_t values) {
    return file && fseeko(file, (off_t)(values * sizeof(double)), SEEK_SET) == 0
               ? json_loadf(file, JSON_DISABLE_EOF_CHECK, NULL)
               : NULL;
}

static bool checksum_holds(FILE *file) {
    struct stat facts;
    random_key sums = {0, 0}, stored;
    char bytes[32768];
    if (fstat(fileno(file), &facts) != 0 || (size_t)facts.st_size < sizeof stored)
        return false;
    for (size_t left = (size_t)facts.st_size - sizeof stored, got; left; left -= got) {
        if (!(got = fread(bytes, 1, min_size(left, sizeof bytes), file)))
            return false;
        add_to_checksum(&sums, bytes, got);
    }
    return fread(&stored, sizeof stored, 1, file) == 1 && stored.a == sums.a && stored.b == sums.b;
}

bool rows_usable(const char *path, size_t values, unsigned wanted) {
    FILE *file = fopen(path, "rbe");
    json_t *trailer = file && checksum_holds(file) ? read_trailer(file, values) : NULL;
    const bool usable =
        trailer && !(wanted & ~(unsigned)json_integer_value(json_object_get(trailer, "written")));
    json_decref(trailer);
    if (file)
        (void)fclose(file);
    return usable;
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

twl_status rows_read_margins(const char *path, size_t values, margin_set *margins, json_t **method,
                             twl_error *error) {
    FILE *file = fopen(path, "rbe");
    json_t *trailer = read_trailer(file, values);
    if (file)
        (void)fclose(file);
    if (!trailer)
        return unreadable(path, error);
    *margins = (margin_set){0};
    for (twl_loss loss = TWL_IL; loss <= TWL_ACRF; loss++) {
        const json_t *list = json_object_get(json_object_get(trailer, "margins"), loss_key(loss));
        double parts[6];
        for (size_t i = 0; list && i < COUNT_OF(parts); i++)
            parts[i] = extended_of_json(json_array_get(list, i));
        if (list)
            margins->of[loss] = (margin){
                parts[0], parts[1], (size_t)parts[2], 0, parts[3] != 0 ? TWL_FAR : TWL_NEAR,
                parts[4], parts[5]};
    }
    if (method)
        *method = json_incref(json_object_get(trailer, "method"));
    json_decref(trailer);
    return TWL_OK;
}
