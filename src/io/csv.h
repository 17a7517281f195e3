/* Loss tables as CSV. */
#pragma once

#include "base/file.h"
#include "report/losses.h"

void csv_header(output *file, loss_table table);
void csv_row(buffer *out, double frequency, const double *row, size_t width);

twl_status csv_write_losses(const char *folder, const loop_solution *solution, twl_end driven,
                            twl_error *error);
