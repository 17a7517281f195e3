/* Paths in a results folder: spelling them, and clearing them of half-written files. */
#pragma once

#include "base/format.h"

enum { PATH_ROOM = 4096 };

typedef struct {
    char text[PATH_ROOM];
} path_text;

path_text path_format(const char *format, ...) PRINTF_LIKE(1);

void remove_partial_files(const char *folder); /* whoever may be using it */
