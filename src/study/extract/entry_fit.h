/* Weighted least squares for one entry of a line's matrices: a mode, or the coupling of two. */
#pragma once

#include "study/extract/line_model.h"

/* What an entry is fitted to at one frequency. A mode has no second transmission, and its first is
 * ln S, with all its turns. */
enum { NEAR_REFLECTION, FAR_REFLECTION, TRANSMISSION, SECOND_TRANSMISSION, PATHS };
typedef struct {
    cplx path[PATHS];
} entry_point;

typedef struct {
    size_t clear;            /* the points at which its transmission is above the noise */
    double skin, dielectric; /* the amounts with which either alone would explain its loss */
    mode_waves *waves;       /* of the fitted mode, at each point */
} fitted_mode;

typedef struct {
    line_model *model;
    double noise; /* rms, of an entry of S */
    entry_point *data, *misses, *weights;
    double *rows;
} entry_fitter;

/* A failure shows in the arena. */
entry_fitter fitter_make(arena *memory, line_model *model);

/* Gives the mode a rough start from fitter->data, and sets its `skin` and `dielectric`. */
void start_mode(const entry_fitter *fitter, line_entry *entry, fitted_mode *mode);

/* Fits the mode to fitter->data, and fills its waves. */
void fit_mode(const entry_fitter *fitter, line_entry *entry, fitted_mode *mode);

/* Moves the coupling to take up fitter->data, which is what the model misses. */
void fit_coupling(const entry_fitter *fitter, line_entry *entry, const fitted_mode *one,
                  const fitted_mode *other);
