/* Reading a Touchstone file for a command. */
#pragma once

#include "cli/command.h"

enum { MOST_FILE_PORTS = 512 };

/* Reads a file, prints its warnings and applies --near and --far. With `two_ends`, it also warns if
 * that order shows no through path. Returns an exit status; the caller frees *network. */
int read_network(const arguments *given, const char *path, bool two_ends, twl_network **network);

/* Frees *network, puts *next in its place and prints its warnings, or the failure to make it. */
int replace_network(twl_status status, twl_network **network, twl_network *const *next,
                    const twl_error *error);
