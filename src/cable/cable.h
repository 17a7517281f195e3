/* Per-metre parameters. Every model has one form, in the mixed-mode basis:
 *
 *     Z(f, z) = Z̄(f) + Σ weight(f) · shape(z)        and likewise Y,
 *
 * with complex weights and real symmetric shapes, the series terms first. Position and frequency
 * thus part company: a section's shapes are found once and serve the whole sweep. */
#pragma once

#include "base/monitor.h"
#include "base/settings/reader.h"
#include "network/modes.h"

enum {
    MOST_TERMS = 10, /* in all */
    MOST_SPANS = 8
};

typedef struct {
    double from, to;
} span;

typedef struct cable cable;

typedef struct {
    int threads;
    monitor *watch; /* may be NULL */

} cable_effort;

typedef struct {
    cplx centre;
    double radius, outer;
    int pair;    /* or -1 */
    int strands; /* 1, 7 or 19, within `radius` */
    double strand_radius;
} drawn_wire;

enum { MOST_DRAWN_FOILS = 8, MOST_DRAWN_DRAINS = 8, DRAWN_FOIL_POINTS = 96 };

typedef struct {
    cplx centre, outline[DRAWN_FOIL_POINTS]; /* its inner face, anticlockwise about the centre */
    double thickness;                        /* 0 if it is perfect */
} drawn_foil;

typedef struct {
    int count, foil_count, drain_count;
    drawn_wire wires[MOST_WIRES], drains[MOST_DRAWN_DRAINS];
    drawn_foil foils[MOST_DRAWN_FOILS];
    double shield, ground; /* from the axis; 0 if there is none */
    double shield_thickness;
    double jacket_inner, jacket_outer; /* radii; equal if it is solid, and 0 if there is none */
    bool filled, to_scale;
} cable_drawing;

typedef struct {
    const char *name;
    const char *keys; /* besides model, title and source */

    /* Reads and checks the settings, and fills in the cable. Quick. */
    void (*read)(cable *made, reader *in, const setting *group);

    /* The slow work that `mean`, `open` and `vary` need first. NULL if there is none. */
    twl_status (*prepare)(cable *self, const cable_effort *effort, twl_error *error);

    /* Z̄, Ȳ and the weights. Must be smooth in f above 0 Hz, and finite at 0 Hz. */
    void (*mean)(const cable *self, double f, cplx *z, cplx *y, cplx *weights);

    /* For a cable with terms: the state of one thread's walk along one realisation. A failure shows
     * in the arena. */
    void *(*open)(const cable *self, random_key key, arena *memory);

    /* For each of up to MOST_SPANS spans in turn, the shapes' mean and then their tilt: the first
     * moment about the middle, scaled so that mean − tilt over the first half and mean + tilt over
     * the second has the same moment. An empty span gives the value there. Fastest when each span
     * starts where the last ended. */
    void (*vary)(const cable *self, void *walk, const span *spans, size_t count, double *moments);
    /* NULL if the model knows no cross-section. */
    void (*draw)(const cable *self, double position, cable_drawing *out);
} cable_model;

struct cable {
    arena memory;
    const cable_model *model;
    mode_layout layout;
    int series_terms, shunt_terms;
    double shortest_lay;         /* m; 0 if nothing turns */
    double period;               /* m; 0 unless the cable repeats exactly */
    double shortest_correlation; /* m; 0 if nothing is random */
    double kink_spacing;    /* m; the shapes bend at each multiple of it; 0 if they are smooth */
    double lowest, highest; /* Hz; the band that the model is meant for */
    double slowness;        /* s/m; a bound on 1/velocity, from a model that has `prepare` */
    int revision;           /* raised by each correction that changes this cable's results */
    bool prepared;
    const char *remark; /* a warning from `prepare`, or NULL */
    cable *inner;       /* a cable that this one is made of, and owns */
    void *data;         /* the model's own */
};

/* The cable keeps nothing of the settings. NULL on failure. */
cable *cable_read(reader *in, const setting *group);
void cable_free(cable *self);

/* Does nothing the second time. */
twl_status cable_prepare(cable *self, const cable_effort *effort, twl_error *error);

static inline int cable_terms(const cable *self) {
    return self->series_terms + self->shunt_terms;
}

static inline size_t cable_elements(const cable *self) {
    return (size_t)self->layout.modes * (size_t)self->layout.modes;
}

/* The key of a realisation; random_branch with the index in the loop gives a cable's own. */
random_key realisation_key(uint64_t seed, size_t realisation);

/* The whole Z and Y at a point, in the mixed-mode basis. */
twl_status cable_at(const cable *self, random_key key, double f, double position, cplx *z, cplx *y,
                    twl_error *error);

/* For models: notes a part that repeats every `lay` metres. Call before cable_add_random. */
void cable_add_lay(cable *self, double lay);
void cable_add_random(cable *self, double correlation_length);

/* For models: warns if the fastest wave, in m/s, outruns light by more than rounding explains. */
void cable_check_speed(reader *in, const setting *at, double speed, const char *hint);

extern const cable_model model_matrix, model_tno, model_bt0, model_khm, model_binder,
    model_geometry, model_table, model_datasheet;
