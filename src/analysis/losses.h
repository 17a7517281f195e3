/* Losses from S-parameters, as a table with one row for each frequency. */
#pragma once

#include "analysis/loss_kinds.h"
#include "loop/loop.h"

/* Columns go pair by pair up to TCL, and then victim by victim and disturber by disturber up to
 * ACR-F. Each later kind follows whole, so that adding one moves no column. */
typedef struct {
    int pairs;
    bool has_wires;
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

size_t table_find(loss_table table, const char *name); /* that column's index, or SIZE_MAX */

/* Why a loop of this shape cannot have that kind, to follow "since"; or NULL. */
const char *table_lacks(loss_table table, twl_loss loss);

void loss_row(const loop_solution *solution, twl_end driven, size_t point, double *row);

/* One loss at every frequency, as twl_result_loss gives it. */
twl_status solution_loss(const loop_solution *solution, twl_loss loss, twl_end driven, int victim,
                         int disturber, double *values, twl_error *error);

/* The largest or the least of those columns in a row, or NaN if there are none. */
double extreme_of(column_range range, const double *row, bool largest);

/* Over the sweep, of the differential S: the most power that leaves for a unit wave into one port,
 * and the largest entry of S − Sᵀ. */
typedef struct {
    double power, reciprocity;
} solution_checks;

solution_checks check_solution(const loop_solution *solution);

/* The first point at which a pair's transmission has faded below what a double holds, or `points`.
 */
size_t first_underflow(const loop_solution *solution);
