/* How well a least-squares fit knows each key, and which keys it cannot tell apart. */
#pragma once

#include "study/tune/findings.h"
#include "study/tune/least_squares.h"

/* From a problem that has been linearised at work->best.
 *
 * With `group` 0, each residual is in units of its own standard deviation. Otherwise the noise is
 * found from the residuals, of which each `group` in a row may share theirs, and every variance is
 * multiplied by `widening`. `data` names the residuals for the warnings. */
void find_uncertainties(const squares *problem, size_t group, double widening, const char *data,
                        tune_findings *found);
