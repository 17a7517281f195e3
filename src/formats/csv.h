/* Numbers and text as the fields of CSV. */
#pragma once

#include "base/buffer.h"

/* Adds a line: `first` so that it reads back exactly, then the row with fixed decimals. */
void csv_row(buffer *out, double first, const double *row, size_t width);

/* Adds a comma and a field of any text, which a spreadsheet will not take for a formula. */
void csv_text(buffer *out, const char *text);
