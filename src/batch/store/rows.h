/* One realisation's loss table, kept on disk until its case has its statistics: the table by rows
 * as little-endian doubles, a line of JSON, and a checksum of both. */
#pragma once

#include "analysis/limits.h"
#include "batch/store/checksum.h"
#include "batch/store/store.h"

path_text rows_path(const store *kept, size_t case_index, size_t realisation);

typedef struct {
    output file;
    checksum sums;
} rows_writer;

void rows_open(rows_writer *out, const char *path);
void rows_add(rows_writer *out, const double *row, size_t width);

/* Takes over `trailer`, an object, and adds the margins to it. */
twl_status rows_close(rows_writer *out, json_t *trailer, const margin_set *margins,
                      twl_error *error);

bool rows_are_whole(const char *path);

/* The line of JSON, or NULL if there is none after that many values. */
json_t *rows_trailer(const char *path, size_t values);

twl_status rows_read(const char *path, size_t first, size_t count, double *values,
                     twl_error *error);

/* The caller takes over the trailer. */
twl_status rows_read_trailer(const char *path, size_t values, json_t **trailer, margin_set *margins,
                             twl_error *error);
