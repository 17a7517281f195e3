/* The values of a table cable, as text that a config reads back exactly. */
#pragma once

#include "base/buffer.h"

/* Any text, as a string on one line. */
void table_add_quoted(buffer *out, const char *text);

/* One of a point's n × n matrices, with its key. */
void table_add_matrix(buffer *out, char key, size_t n, const double *values);
