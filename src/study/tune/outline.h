/* How two sweeps of S differ in outline: in what does not depend on the whole turns of phase. */
#pragma once

#include "base/maths.h"

typedef struct {
    size_t points, pairs;
    const double *frequencies;
    const cplx *measured, *simulated; /* differential S, with the near ports first */
} two_sweeps;

enum { OUTLINE_PER_PAIR = 7 };

/* For each pair: the difference in group delay, in units of `delay_unit` seconds; that in loss over
 * either half of the band, in nepers; and that in the mean reflection at either end. */
void outline_differences(const two_sweeps *both, double delay_unit, double *values);
