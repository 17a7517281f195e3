/* Writing Touchstone files whose numbers read back exactly. */
#pragma once

#include "base/file.h"
#include "network/network.h"

/* S as real and imaginary parts, in version 1. `comment` may be any text, one comment to a line. */
twl_status touchstone_write(const twl_network *network, const char *path, const char *comment,
                            twl_error *error);
