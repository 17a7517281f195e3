/* A loop: elements in a row, between terminations, over a sweep. */
#pragma once

#include "network/network.h"
#include "segment/builder.h"

typedef struct loop_element {
    const char *key;  /* such as "loop.1" */
    const char *name; /* of its cable or file */
    struct loop_element *next;
    cutting cut;
    size_t segment; /* its number among the loop's cable segments */
} loop_element;

typedef struct {
    mode_layout layout;
    loop_element *first;
    loop_element **segments;
    size_t segment_count;
    double differential_ohms, common_ohms; /* the latter infinite if open */
    const double *frequencies;
    size_t points;
} loop;

typedef struct {
    arena memory;
    twl_network *pairs, *wires; /* the latter NULL without wires */
    cplx *conversion; /* points × 2 ends × pairs: differential out for common in; or NULL */
    double *delay;    /* points × 2 ends × pairs, in seconds */
    segment_record *records;
    const char *kernel;
    size_t redone;
} loop_solution;

/* Free the solution even after a failure. */
twl_status loop_solve(const loop *path, random_key key, const solve_options *options,
                      loop_solution *solution, twl_error *error);
void solution_free(loop_solution *solution);

/* The length of its through path, in metres. */
double loop_length(const loop *path);

/* About the most memory that solving it takes, in bytes. */
double loop_memory(const loop *path);
