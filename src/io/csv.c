#include "io/csv.h"

#include "base/number.h"

#include <stdlib.h>

void csv_header(output *file, loss_table table) {
    buffer_puts(&file->text, "frequency_hz");
    for (size_t i = 0; i < table_width(table); i++) {
        buffer_putc(&file->text, ',');
        buffer_puts(&file->text, column_name(table_column(table, i)).text);
    }
    buffer_putc(&file->text, '\n');
}

void csv_row(buffer *out, double frequency, const double *row, size_t width) {
    char *start = buffer_reserve(out, (width + 1) * (NUMBER_ROOM + 1));
    if (!start)
        return;
    char *at = start + number_exact(start, frequency);
    for (size_t i = 0; i < width; i++) {
        *at++ = ',';
        at += number_fixed(at, row[i]);
    }
    *at++ = '\n';
    buffer_grew(out, (size_t)(at - start));
}

twl_status csv_write_losses(const char *folder, const loop_solution *solution, twl_end driven,
                            twl_error *error) {
    const loss_table table = table_of(solution);
    double *row = calloc(table_width(table), sizeof(double));
    if (!row)
        return FAIL_MEMORY(error);
    output file;
    output_open(&file, "%s/losses%s.csv", folder, driven == TWL_FAR ? "-reverse" : "");
    csv_header(&file, table);
    for (size_t point = 0; point < solution->pairs->points; point++) {
        loss_row(solution, driven, point, row);
        csv_row(&file.text, solution->pairs->frequencies[point], row, table_width(table));
        output_drain(&file);
    }
    free(row);
    return output_close(&file, error);
}
