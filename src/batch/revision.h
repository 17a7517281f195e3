/* The number that keeps results from before and after a correction apart. */
#pragma once

#include "config/read_case.h"

/* Changes with each correction to what the case is computed from, and with the shape of what is
 * stored. It is 0 for results of format 1. The case need not be prepared. */
uint64_t case_revision(const study_case *one);
