/* Losses from S-parameters, as a table with one row for each frequency. */
#pragma once

#include "segment/loop.h"

#include <twistline/simulate.h>

enum { LOSS_KINDS = TWL_ACRF + 1 };

struct twl_result {
    loop_solution solution;
};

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

loss_table table_of(const loop_solution *solution);
size_t table_width(loss_table table);
size_t table_index(loss_table table, twl_loss loss, int victim, int disturber);
loss_column table_column(loss_table table, size_t index);
column_label column_name(loss_column column);
const char *loss_key(twl_loss loss);   /* "elfext" */
const char *loss_title(twl_loss loss); /* "EL-FEXT" */

void loss_row(const loop_solution *solution, twl_end driven, size_t point, double *row);

/* The worst column of one kind in a row: the largest IL or delay, and else the least loss. Returns
 * table_width if the table has none of that kind. */
size_t worst_column(loss_table table, const double *row, twl_loss loss);

static inline bool larger_is_worse(twl_loss loss) {
    return loss == TWL_IL || loss == TWL_DELAY;
}

/* The first point at which a pair's transmission has faded below what a double holds, or `points`.
 */
size_t first_underflow(const loop_solution *solution);
