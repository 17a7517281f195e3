/* Results of format 1 have no checksums, so each is checked for the shape that it must have. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* False if the file is missing, empty or cut off, or if a text has a hole. */
bool format_1_is_whole(const char *path, size_t points);
