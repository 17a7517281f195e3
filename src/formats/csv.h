/* Loss tables as CSV. */
#pragma once

#include "analysis/losses.h"
#include "base/file.h"

void csv_header(output *file, loss_table table);
void csv_row(buffer *out, double frequency, const double *row, size_t width);

/* Adds a comma and a field of any text, which a spreadsheet will not take for a formula. */
void csv_text(buffer *out, const char *text);
