/* One realisation's loss table, kept on disk until its case has its statistics: the table by rows
 * as little-endian doubles, a line of JSON, and a checksum of both. */
#pragma once

#include "batch/store.h"
#include "report/limits.h"

path_text rows_path(const store *kept, size_t case_index, size_t realisation);

typedef struct {
    output file;
    random_key checksum;
} rows_writer;

void rows_open(rows_writer *out, const char *path);
void rows_add(rows_writer *out, const double *row, size_t width);

/* `method` may be NULL, and is not taken over. */
twl_status rows_close(rows_writer *out, unsigned written, const margin_set *margins, json_t *method,
                      twl_error *error);

/* Whether the file is whole, and was made with all of the `wanted` outputs. */
bool rows_usable(const char *path, size_t values, unsigned wanted);

twl_status rows_read(const char *path, size_t first, size_t count, double *values,
                     twl_error *error);

/* `method` may be NULL; else the caller takes it over. */
twl_status rows_read_margins(const char *path, size_t values, margin_set *margins, json_t **method,
                             twl_error *error);
