/* The elements of a loop. Each kind is one file, and one row of the table in element.c.
 *
 * An element works in its own layout, on its own pairs. row.c puts it among the others. */
#pragma once

#include "network/network.h"
#include "segment/builder.h"

typedef struct kept_start kept_start;
typedef struct loop loop;
typedef struct loop_reader loop_reader;
typedef struct loop_element loop_element;
typedef struct station_probes station_probes;

/* One solve of a loop. */
typedef struct {
    const loop *path;
    const worker_pool *pool; /* for matrices of the size in hand */
    segment_record *records; /* one for each element */
    double share_per_section;
    const station_probes *probes; /* NULL without stations */
    kept_start *kept;             /* for the cable that is built in pieces, if one is */
} loop_work;

/* What the rest of the program needs to know of an element, whatever its kind. */
typedef struct {
    uint64_t revision; /* 0 unless a correction has changed its results */
    int stored;        /* sweeps of S that it keeps once prepared */
    double highest;    /* Hz, where those end */
} element_facts;

typedef struct {
    const char *name; /* the key that marks an element as this kind */
    const char *keys; /* the others that it takes, besides `on` */
    bool rewires;     /* the wires after it may be paired otherwise than those before */

    /* Reads and checks the settings, and sets `name` and, if it has one of its own, `layout`.
     * Without one it gets that of the pairs that it is on. Quick. */
    void (*read)(loop_element *made, loop_reader *with, setting *group);

    /* Sets a layout that depends on the loop's cables, once all are read. May be NULL. */
    void (*shape)(loop_element *made, loop_reader *with);

    /* Checks the settings against the layout, once that is settled. May be NULL. */
    void (*fit)(loop_element *made, loop_reader *with);

    /* The work that all realisations share, or NULL. What it makes goes into the arena. */
    twl_status (*prepare)(loop_element *self, const loop *path, engine_kind engine, arena *memory,
                          note_list *notes, twl_error *error);

    /* Appends the element to `s`, in the modes of its layout. `key` names its random streams. */
    twl_status (*apply)(const loop_element *self, const loop_work *work, running_s *s,
                        random_key key, twl_error *error);

    /* Carries the phase lag of each of its pairs through it, at point k of the loop's grid and to
     * within half a turn. `spare` holds two of its matrices. NULL if that changes nothing. */
    void (*add_lags)(const loop_element *self, const loop *path, size_t k, cplx *spare,
                     double *lags);

    /* NULL if there is nothing to say. */
    element_facts (*describe)(const loop_element *self);
} element_kind;

struct loop_element {
    const element_kind *kind;
    const char *key;      /* such as "loop.1.tap.0" */
    const char *name;     /* for people: its cable, file or value */
    const setting *group; /* its settings */
    size_t number;        /* its index in the loop's `elements` */
    size_t stream;        /* names its random streams within its row */
    loop_element *previous, *next;
    loop_element *branch; /* the first of the row that hangs on it, in its layout; or NULL */

    mode_layout layout;
    const mode_layout *after; /* for a kind that rewires: the layout on its far side */
    int *on;                  /* the pairs of its row that it acts on, from 0; NULL for all */
    int width;                /* how many those are */

    cutting cut; /* zero unless it is a cable */
    void *data;  /* the kind's own */

    /* For a cable that is built in pieces: how far along it each ends. The last is its length. */
    const double *piece_ends;
    size_t pieces; /* 0 for any other element */
};

/* The row's pair that is the element's pair `own`, counted on through its copies. */
static inline int element_pair(const loop_element *element, int own) {
    return element->on ? element->on[own] : own;
}

/* The kind of a group, whose keys it checks. NULL on failure. */
const element_kind *element_kind_of(reader *in, const setting *group);

element_facts element_describe(const loop_element *element);

extern const element_kind element_cable, element_connector, element_tap, element_file;
extern const element_kind element_series, element_shunt, element_splice, element_station;
