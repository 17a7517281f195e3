/* A uniform line between two fixtures, in its natural modes, and its S-parameters.
 *
 * Z and Y are those of the whole length, normalised. A fixture is a series inductance at the port
 * and then a shunt capacitance; its amounts are their reactance and susceptance at the top. */
#pragma once

#include "base/arena.h"
#include "study/extract/foster.h"

enum { FIXTURE_TERMS = 4 }; /* series and shunt at the near end, then at the far end */
enum { MOST_AMOUNTS = MOST_FOSTER_TERMS + FIXTURE_TERMS };

/* One entry of the symmetric matrices: its Foster terms, then its fixtures. */
typedef struct {
    double amounts[MOST_AMOUNTS];
} line_entry;

typedef struct {
    int n;
    foster_basis basis;
    line_entry *entries; /* the lower triangle, by rows */
    size_t points;
    const double *frequencies;
    cplx *terms; /* the basis at each point */
} line_model;

/* Every amount starts as zero. A failure shows in the arena. */
line_model model_make(arena *memory, int n, size_t points, const double *frequencies);

static inline line_entry *model_entry(const line_model *model, int i, int j) {
    return model->entries + (i > j ? i * (i + 1) / 2 + j : j * (j + 1) / 2 + i);
}

static inline const cplx *model_terms(const line_model *model, size_t point) {
    return model->terms + point * (size_t)model->basis.terms;
}

/* One mode by itself. The first index is the end that is driven by a unit wave. */
typedef struct {
    cplx gamma, admittance, passed; /* γl, 1/Z₀ and exp(−γl) */
    cplx forward[2], backward[2];   /* each voltage wave where it starts */
    cplx voltage[2][2];             /* at each end of the line */
    cplx current[2][2];             /* into each port */
    cplx mismatch;                  /* the transmission over `passed` */
} mode_waves;

mode_waves waves_of_mode(const line_model *model, const line_entry *mode, size_t point);

static inline cplx waves_s(const mode_waves *waves, int to, int from) {
    return (to == from) - waves->current[from][to];
}

/* The change of S between end `a` of one mode and end `b` of another, or of the same, for a unit of
 * each amount of their entry. By reciprocity it is ½∫(δZ·Ia·Ib − δY·Va·Vb). */
void waves_slopes(const line_model *model, size_t point, const mode_waves *one, int a,
                  const mode_waves *other, int b, cplx scale, cplx *slopes);

/* The S of all the modes, coupled, at every point. */
twl_status model_scattering(const line_model *model, cplx *s, twl_error *error);
