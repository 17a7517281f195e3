/* A loop: elements in a row, between terminations, over a sweep. */
#pragma once

#include "cable/cable_cache.h"
#include "loop/element.h"

/* In ohms. */
typedef struct {
    double differential, common; /* the latter infinite if open */
} termination;

struct loop {
    mode_layout layout, far_layout; /* a splice may pair the far end's wires otherwise */
    loop_element *first;
    loop_element **elements; /* all of them, those in taps too */
    size_t count;
    const loop_element *stations[MOST_STATIONS]; /* as the config lists them */
    size_t station_count;
    cable_entry *cables; /* its distinct ones */
    termination ends[2]; /* near and far */
    double common_ohms;  /* where a common mode meets an element without wires */
    const double *frequencies;
    size_t points;

    /* Once prepared: the frequencies to solve at. Phase delay at 0 Hz is a limit, so a sweep from
     * 0 Hz gets an extra second point just above it. */
    double *grid;
    size_t extra;
};

typedef struct {
    arena memory;
    twl_network *pairs, *wires; /* the latter NULL without wires */
    cplx *conversion; /* points × 2 ends × pairs: differential out for common in; or NULL */
    cplx *converted;  /* likewise: common out at the other end, for differential in at this one */
    double *delay;    /* points × 2 ends × pairs, in seconds */
    double *stations; /* the rows of station_table.h; or NULL */
    segment_record *records; /* one for each element */
    const char *kernel;
    size_t redone;
} loop_solution;

/* The work that all realisations share. What it makes goes into the arena. */
twl_status loop_prepare(loop *path, cable_cache *cache, const cable_effort *effort,
                        engine_kind engine, arena *memory, note_list *notes, twl_error *error);

void loop_release_cables(loop *path);

/* `kept` may be NULL unless a cable is built in pieces. Free the solution even after a failure. */
twl_status loop_solve(const loop *path, random_key key, const solve_options *options,
                      kept_start *kept, loop_solution *solution, twl_error *error);
void solution_free(loop_solution *solution);

/* The length of cable on the through path of its longest pair, in metres. */
double loop_length(const loop *path);

/* About the most memory that solving it takes, in bytes. */
double loop_memory(const loop *path);
