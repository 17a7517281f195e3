/* What the stations of a loop see and send, kept beside its running S.
 *
 * A station is one more input, a current, and one more output, a voltage, of the network that it
 * stands in. Each join of that network to another carries them along, as Table 2 does for S. */
#pragma once

#include "loop/loop.h"

/* Voltages and currents are normalised to PAIR_OHMS. */
struct station_probes {
    size_t count, modes; /* stations, and the most modes of any row */
    cplx *sees;      /* points × stations × 2 ends × modes: its voltage for an incident wave */
    cplx *sends;     /* likewise: the wave that leaves for a current at it */
    cplx *z;         /* points × stations × stations: the voltage at one for a current at one */
    cplx *unbounded; /* likewise: the part that grows without limit, if the current has no way */
    cplx *room;      /* for each thread */
    int *pivots;
};

/* Stations are numbered as the config lists them, so those of an element follow on each other. */
typedef struct {
    size_t first, end;
} station_range;

/* Those that are the element, or stand in its branch. */
station_range stations_of(const loop *path, const loop_element *element);

/* NULL if memory runs out. */
station_probes *probes_new(arena *memory, const loop *path, const worker_pool *pool);

/* Puts a station on one mode of a through. */
void probes_place(const station_probes *probes, size_t points, size_t station, int mode);

/* Moves the stations into a wider network, whose mode `modes[i]` is their mode i of `own`. */
void probes_widen(const station_probes *probes, size_t points, station_range moved,
                  const int *modes, int own);

/* Makes the stations those of `one` followed by `two`. The ones from `split` on are in `two`. */
void probes_join(const station_probes *probes, const worker_pool *pool, const worker *by,
                 size_t pack, station_range all, size_t split, const decomposed *one,
                 const decomposed *two);

/* Makes the stations of a branch, if it has any, those of the tap that hangs it on a row. `end`
 * gives the S that closes the branch. */
twl_status probes_hang(const loop_work *work, const loop_element *tap, const running_s *branch,
                       point_source *end, const void *context, twl_error *error);

/* Ends the loop's ports in loads with these reflections. Overwrites the worker's spares. */
void probes_terminate(const station_probes *probes, const worker_pool *pool, worker *by,
                      size_t pack, const decomposed *s, const double *reflections);

/* About the memory that they take, in bytes, with the table made from them. */
double probes_memory(const loop *path);
