/* The elements of a loop. Each kind is one file, and one row of the table in element.c. */
#pragma once

#include "network/network.h"
#include "segment/builder.h"

typedef struct loop loop;
typedef struct loop_reader loop_reader;
typedef struct loop_element loop_element;

/* One solve of a loop. */
typedef struct {
    const loop *path;
    const worker_pool *pool;
    segment_record *records; /* one for each element */
    double share_per_section;
} loop_work;

/* What the rest of the program needs to know of an element, whatever its kind. */
typedef struct {
    uint64_t revision; /* 0 unless a correction has changed its results */
    int stored;        /* sweeps of S that it keeps once prepared */
    double highest;    /* Hz, where those end */
} element_facts;

typedef struct {
    const char *name; /* the key that marks an element as this kind */
    const char *keys; /* the others that it takes */

    /* Reads and checks the settings. Quick. */
    void (*read)(loop_element *made, loop_reader *with, setting *group);

    /* For a kind that takes its shape from the rest of the loop: runs once all are read. */
    void (*fit)(loop_element *made, loop_reader *with, const setting *group);

    /* The work that all realisations share, or NULL. What it makes goes into the arena. */
    twl_status (*prepare)(loop_element *self, const loop *path, engine_kind engine, arena *memory,
                          note_list *notes, twl_error *error);

    /* Appends the element to `s`. `key` names its random streams. */
    twl_status (*apply)(const loop_element *self, const loop_work *work, running_s *s,
                        random_key key, twl_error *error);

    /* Adds each pair's phase lag at point k of the loop's grid, to within half a turn. `spare`
     * holds two of the loop's matrices. NULL if it has no length. */
    void (*add_lags)(const loop_element *self, const loop *path, size_t k, cplx *spare,
                     double *lags);

    /* NULL if there is nothing to say. */
    element_facts (*describe)(const loop_element *self);
} element_kind;

struct loop_element {
    const element_kind *kind;
    const char *key;  /* such as "loop.1.tap.0" */
    const char *name; /* of its cable or file */
    size_t number;    /* its index in the loop's `elements` */
    loop_element *next;
    loop_element *branch; /* the first of the elements that hang on it, or NULL */
    cutting cut;          /* zero unless it is a cable */
    void *data;           /* the kind's own */
};

/* The kind of a group, whose keys it checks. NULL on failure. */
const element_kind *element_kind_of(reader *in, const setting *group);

element_facts element_describe(const loop_element *element);

/* Appends an element and all that follow it. */
twl_status elements_apply(const loop_element *first, const loop_work *work, running_s *s,
                          random_key key, twl_error *error);

extern const element_kind element_cable, element_tap, element_file;
