/* The heading of a loss table in CSV. */
#pragma once

#include "analysis/losses.h"
#include "base/file.h"

void loss_csv_header(output *file, loss_table table);
