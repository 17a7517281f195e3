/* The lengths that `vary` gives one cable. With one seed, each is the start of the longer ones, so
 * a batch builds the cable in pieces that end at those lengths. */
#pragma once

#include "config/read_case.h"
#include "config/read_vary.h"

typedef struct {
    const vary_axis *axis; /* NULL if no length is varied */
    double *lengths;       /* in metres, by position on the axis */
    double *ends;          /* the distinct ones above 0, rising */
    size_t count;          /* of those */
} length_sweep;

/* Of several varied lengths, it takes the one with the most values. */
length_sweep length_sweep_start(const vary_plan *vary, arena *memory);

/* Notes a case's length. Returns whether its cable is one to build in pieces. */
bool length_sweep_add(length_sweep *sweep, size_t case_index, const loop *path);

/* Once every case has been added. */
void length_sweep_finish(length_sweep *sweep);

/* The rest is for cases that are built in pieces. */
size_t length_sweep_pieces(const length_sweep *sweep, size_t case_index);

/* The first of the cases that differ from this one in that length alone. */
size_t length_sweep_family(const length_sweep *sweep, size_t case_index);

/* Gives the case's cable its pieces, before the loop is prepared. */
void length_sweep_cut(const length_sweep *sweep, size_t case_index, loop *path);
