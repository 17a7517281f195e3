/* Any text, put into HTML or SVG so that it stays text. */
#pragma once

#include "base/buffer.h"

/* Adds it on one line. Of more than `longest` characters, the middle gives way to "…". */
void markup_add_text(buffer *out, const char *text, size_t longest);
