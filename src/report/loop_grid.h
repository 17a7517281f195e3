/* Where a loop's parts go in its drawing: elements in columns, pairs in lanes, and each tap's
 * branch one level below the row that it hangs on. */
#pragma once

#include "loop/loop.h"

/* The loop itself, or a branch. Its two ends each have a column. */
typedef struct {
    const loop_element *first, *tap; /* the latter NULL for the loop itself */
    int level, start, end;
    int pairs, lanes;
    int *lane_of; /* by pair; of many pairs, neighbours that nothing tells apart share a lane */
} grid_row;

typedef struct {
    arena memory;
    grid_row *rows; /* the loop's own is first */
    size_t count;
    int *column_of;  /* by element number */
    int *first_free; /* by level: a column */
    int levels, columns;
} loop_grid;

/* False without memory. Free the arena in any case. */
bool grid_arrange(loop_grid *grid, const loop *path);

/* Sets a flag for each of the row's lanes: whether the element is on it. */
void grid_lanes_under(const grid_row *row, const loop_element *element, bool *under);
