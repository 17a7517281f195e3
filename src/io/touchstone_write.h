/* Writing Touchstone files. */
#pragma once

#include "network/network.h"

/* twl_network_write with a heading: any text, which becomes comments line by line. */
twl_status touchstone_write(const twl_network *network, const char *path, twl_form form,
                            twl_notation notation, int version, const char *heading,
                            twl_error *error);
