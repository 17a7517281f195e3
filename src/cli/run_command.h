/* What the commands that write a folder of results share with `run`. */
#pragma once

#include "cli/command.h"

/* That of -o, or out/ and the input's name. */
void choose_folder(const arguments *given, const char *input, char *folder, size_t size);

/* These return an exit status. The caller frees *options in any case; the outcome is freed. */
int make_options(const arguments *given, twl_options **options);
int print_outcome(twl_outcome *outcome, bool quiet);
