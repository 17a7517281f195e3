/* Writing Touchstone files. */
#pragma once

#include "base/monitor.h"
#include "network/network.h"

typedef struct {
    twl_form form;
    twl_notation notation;
    int version;         /* 0 to choose; a two-port that repeats a frequency is always version 2 */
    const char *heading; /* becomes comments, line by line */
    monitor *watch;      /* may be NULL */
} touchstone_style;

twl_status touchstone_write(const twl_network *network, const char *path,
                            const touchstone_style *style, twl_error *error);
