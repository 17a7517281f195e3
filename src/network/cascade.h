/* Table 2 of the paper. Each function gives `one` followed by `two`, and returns a bit for each
 * lane whose junction has no solution. Such a lane holds NaN, and so does every cascade made from
 * it. A mode that only floats at the junction is no obstacle. `out` may be `one`, but not `two`. */
#pragma once

#include "network/decomposed.h"

typedef unsigned cascade_rule(algebra *with, const decomposed *out, const decomposed *one,
                              const decomposed *two);

cascade_rule cascade_s;

/* For networks known to be reciprocal, at three quarters of the work. */
cascade_rule cascade_s_reciprocal;

cascade_rule cascade_z, cascade_y;

/* The product of T or of A matrices (section 4.1). Here `out` may be neither. */
cascade_rule cascade_chain;
