#include "report/loss_csv.h"

void loss_csv_header(output *file, loss_table table) {
    buffer_puts(&file->text, "frequency_hz");
    for (size_t i = 0; i < table_width(table); i++) {
        buffer_putc(&file->text, ',');
        buffer_puts(&file->text, column_name(table_column(table, i)).text);
    }
    buffer_putc(&file->text, '\n');
}
