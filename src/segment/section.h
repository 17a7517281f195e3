/* From RLCG to the S-parameters of one uniform section, in the lanes. */
#pragma once

#include "cable/cable.h"
#include "network/decomposed.h"

/* The part of a cable that depends on frequency only, for one pack of frequencies. */
typedef struct {
    const cable *cable;
    double *z, *y, *weights;
} line_pack;

/* A failure shows in the arena. */
line_pack line_make(arena *memory, const algebra *with);

/* Lanes beyond `count` repeat the last frequency. */
void line_load(algebra *with, line_pack *line, const cable *of, const double *frequencies,
               size_t count);

/* The normalised chain matrix A of `count` sections, whose samples lie `stride` apart. */
void sections_chain(algebra *with, const line_pack *line, const double *samples, size_t stride,
                    size_t count, const decomposed *chain);

/* S of the section that `sample` describes (see cutting.h), of any length. It lies somewhere in
 * `room`. */
decomposed section_scattering(algebra *with, const line_pack *line, const double *sample,
                              const decomposed room[2]);
