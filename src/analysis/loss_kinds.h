/* The kinds of loss: what each is called, what it needs, and its formula. */
#pragma once

#include "network/network.h"

#include <twistline/simulate.h>

/* A quantity that limits judge, but that has no column, is numbered from COLUMN_KINDS on. */
enum { COLUMN_KINDS = TWL_SKEW + 1, LOSS_KINDS = COLUMN_KINDS + 1 };
#define STATION_LOSS ((twl_loss)COLUMN_KINDS) /* its columns are those of stations.csv */
#define LOSS_END ((twl_loss)LOSS_KINDS)

/* What a kind has one column for. */
typedef enum { EACH_PAIR, EACH_COMBINATION, WHOLE_LOOP, NO_COLUMN } loss_scope;

typedef enum { NEEDS_NOTHING, NEEDS_TWO_PAIRS, NEEDS_WIRES } loss_need;

/* The pair whose transmission a kind is measured against. */
typedef enum { AGAINST_NOTHING, AGAINST_VICTIM, AGAINST_DISTURBER } loss_basis;

/* One frequency, seen from one end. */
typedef struct {
    int pairs, stride;
    const cplx *near, *far;             /* quadrants of the differential S */
    const cplx *conversion, *converted; /* for each pair, as in loop_solution; or NULL */
    const double *delay;
} loss_view;

/* The pairs of one column, and the losses that several formulas share. */
typedef struct {
    int victim, disturber;
    double victim_il, disturber_il, fext;
} loss_cell;

typedef struct {
    const char *key, *title, *caption; /* "elfext", "EL-FEXT", "Equal-level FEXT" */
    double (*formula)(const loss_view *at, const loss_cell *cell);
    loss_scope scope;
    loss_need needs;
    const char *lacking; /* why a loop without what it needs has none, to follow "since" */
    loss_basis against;
    bool is_time; /* in ns, and not in dB */
    bool larger_is_worse;
} loss_kind;

extern const loss_kind loss_kinds[LOSS_KINDS];

double view_insertion_loss(const loss_view *at, int pair);
double view_fext(const loss_view *at, int victim, int disturber);

static inline const char *loss_key(twl_loss loss) {
    return loss_kinds[loss].key;
}

static inline const char *loss_title(twl_loss loss) {
    return loss_kinds[loss].title;
}

static inline bool loss_is_time(twl_loss loss) {
    return loss_kinds[loss].is_time;
}

static inline const char *loss_unit(twl_loss loss) {
    return loss_is_time(loss) ? "ns" : "dB";
}

static inline bool larger_is_worse(twl_loss loss) {
    return loss_kinds[loss].larger_is_worse;
}
