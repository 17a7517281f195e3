/* How far a simulation is from a measurement, gathered as the simulation's rows stream past. */
#pragma once

#include "analysis/digest.h"
#include "analysis/measurement.h"

enum { COMPARED_KINDS = 5 };
extern const twl_loss compared_kinds[COMPARED_KINDS];

/* Simulated less measured, over every column of one kind. */
typedef struct {
    size_t count, left_out; /* a value is left out if either side is infinite */
    double squares, worst, frequency;
    loss_column column; /* of the worst, which is the furthest from zero */
} difference;

struct comparison {
    const measurement *measured;
    loop_solution on_sweep; /* the measurement at the sweep's frequencies */
    loss_table table;       /* its own, which has wires if the file has */
    double *row;
    difference of[COMPARED_KINDS];
    loss_traces *traces; /* by kind, at the file's own frequencies; NULL unless plots are wanted */
};

/* Sets found->compared, which digest_free frees. */
twl_status comparison_start(digest *found, const measurement *measured, note_list *notes,
                            twl_error *error);

/* `row` is the simulation's, at that point of the sweep. */
void comparison_add_row(const digest *found, size_t point, const double *row);

static inline double difference_rms(const difference *of) {
    return of->count ? sqrt(of->squares / (double)of->count) : NAN;
}
