/* MIMO channels as MATLAB files. */
#pragma once

#include "network/network.h"

/* Writes f, and H and NEXT shaped victim × disturber × frequency, from the differential network. */
twl_status mat_write_channel(const twl_network *pairs, const char *path, twl_error *error);
