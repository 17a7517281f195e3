/* Fits a circuit's filters by linear least squares, on fixed stable poles. */
#pragma once

#include "analysis/circuit/fit_target.h"

typedef struct {
    double per_decade; /* real poles */
    int rings;         /* complex pairs, for steep loss and for a phase that is not causal */
    double tolerance;  /* coupling that is weaker than this is left out */
} fit_effort;

/* Fills in the whole circuit, which may not yet be passive. */
twl_status filter_fit(const fit_target *target, fit_effort effort, line_circuit *circuit,
                      twl_error *error);
