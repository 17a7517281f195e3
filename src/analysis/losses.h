/* Losses from S-parameters, as a table with one row for each frequency. */
#pragma once

#include "loop/loop.h"

#include <twistline/simulate.h>

enum { LOSS_KINDS = TWL_ACRF + 1 };

/* Columns go pair by pair, and then victim by victim and disturber by disturber. */
typedef struct {
    int pairs;
    bool has_tcl;
} loss_table;

typedef struct {
    twl_loss loss;
    int victim, disturber; /* the latter -1 for a pair's own loss */
} loss_column;

typedef struct {
    char text[40];
} column_label;

/* The columns of one kind: first, first + step, ... */
typedef struct {
    size_t first, step, count;
} column_range;

static inline loss_table table_of_loop(const loop *path) {
    return (loss_table){path->layout.pairs, path->layout.wires > 0};
}

size_t table_width(loss_table table);
column_range table_range(loss_table table, twl_loss loss);
loss_column table_column(loss_table table, size_t index);
column_label column_title(loss_column column); /* "pair 2", or "2 from 1" */
column_label column_name(loss_column column);
const char *loss_key(twl_loss loss);   /* "elfext" */
const char *loss_title(twl_loss loss); /* "EL-FEXT" */

void loss_row(const loop_solution *solution, twl_end driven, size_t point, double *row);

/* One loss at every frequency, as twl_result_loss gives it. */
twl_status solution_loss(const loop_solution *solution, twl_loss loss, twl_end driven, int victim,
                         int disturber, double *values, twl_error *error);

/* The largest or the least of those columns in a row, or NaN if there are none. */
double extreme_of(column_range range, const double *row, bool largest);

static inline const char *loss_unit(twl_loss loss) {
    return loss == TWL_DELAY ? "ns" : "dB";
}

/* Over the sweep, of the differential S: the most power that leaves for a unit wave into one port,
 * and the largest entry of S − Sᵀ. */
typedef struct {
    double power, reciprocity;
} solution_checks;

solution_checks check_solution(const loop_solution *solution);

static inline bool larger_is_worse(twl_loss loss) {
    return loss == TWL_IL || loss == TWL_DELAY;
}

/* The first point at which a pair's transmission has faded below what a double holds, or `points`.
 */
size_t first_underflow(const loop_solution *solution);
