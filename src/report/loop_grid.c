#include "report/loop_grid.h"

enum { MOST_UNBUNDLED = 6 }; /* pairs */

static int larger(int a, int b) {
    return a > b ? a : b;
}

static void assign_lanes(grid_row *row) {
    bool starts_lane[MOST_WIRES] = {true};
    for (const loop_element *element = row->first; element; element = element->next) {
        bool on[MOST_WIRES] = {false};
        for (int i = 0; element->on && i < element->width; i++)
            on[element->on[i]] = true;
        for (int pair = 1; pair < row->pairs; pair++)
            starts_lane[pair] |= on[pair] != on[pair - 1] || row->pairs <= MOST_UNBUNDLED;
    }
    for (int pair = 0; pair < row->pairs; pair++) {
        row->lanes += starts_lane[pair];
        row->lane_of[pair] = row->lanes - 1;
    }
}

/* A tap waits until the level below it is free, so that branches never overlap. */
static void arrange_row(loop_grid *grid, grid_row given) {
    grid_row *row = &grid->rows[grid->count++];
    *row = given;
    row->lane_of = ARENA_NEW(&grid->memory, int, (size_t)row->pairs);
    if (grid->memory.failed)
        return;
    assign_lanes(row);
    int column = row->start + 1;
    for (const loop_element *element = row->first; element; element = element->next, column++) {
        if (element->branch) {
            column = larger(column, grid->first_free[row->level + 1]);
            arrange_row(grid, (grid_row){.first = element->branch,
                                         .tap = element,
                                         .level = row->level + 1,
                                         .start = column,
                                         .pairs = element->layout.pairs});
        }
        grid->column_of[element->number] = column;
    }
    row->end = column;
    grid->first_free[row->level] = column + 1;
    grid->levels = larger(grid->levels, row->level + 1);
    grid->columns = larger(grid->columns, column + 1);
}

bool grid_arrange(loop_grid *grid, const loop *path) {
    *grid = (loop_grid){0};
    grid->rows = ARENA_NEW(&grid->memory, grid_row, path->count + 1);
    grid->column_of = ARENA_NEW(&grid->memory, int, path->count);
    grid->first_free = ARENA_NEW(&grid->memory, int, path->count + 1);
    if (!grid->memory.failed)
        arrange_row(grid, (grid_row){.first = path->first, .pairs = path->layout.pairs});
    return !grid->memory.failed;
}

void grid_lanes_under(const grid_row *row, const loop_element *element, bool *under) {
    for (int lane = 0; lane < row->lanes; lane++)
        under[lane] = !element->on;
    for (int i = 0; element->on && i < element->width; i++)
        under[row->lane_of[element->on[i]]] = true;
}
