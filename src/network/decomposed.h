/* The paper's decomposed matrices: four consecutive packs, under the paper's names. */
#pragma once

#include "linalg/algebra.h"

typedef union {
    struct {
        double *ii, *io, *oi, *oo;
    }; /* S, Z and Y: equation 5 */
    struct {
        double *f, *a, *b, *r;
    }; /* T: equation 7 */
    struct {
        double *v, *z, *y, *c;
    }; /* A: equation 8 */
    double *quadrant[4];
} decomposed;

static inline decomposed decomposed_at(const algebra *with, double *packs, size_t index) {
    double *first = packs + 4 * index * with->size;
    return (decomposed){
        .quadrant = {first, first + with->size, first + 2 * with->size, first + 3 * with->size}};
}

/* A failure shows in the arena. */
static inline decomposed decomposed_make(arena *memory, const algebra *with) {
    double *packs = algebra_packs(memory, with, 4);
    return packs ? decomposed_at(with, packs, 0) : (decomposed){.quadrant = {NULL}};
}

static inline void decomposed_copy(const algebra *with, decomposed to, decomposed from) {
    for (int i = 0; i < 4; i++)
        pack_copy(with, to.quadrant[i], from.quadrant[i], 1);
}

static inline void decomposed_swap(decomposed *a, decomposed *b) {
    const decomposed kept = *a;
    *a = *b;
    *b = kept;
}

/* [diagonal·I, across·I; across·I, diagonal·I]: (0, 1) is the S of a through, (1, 0) its T or A. */
static inline void decomposed_fill(const algebra *with, decomposed out, double diagonal,
                                   double across) {
    for (int i = 0; i < 4; i++)
        pack_diagonal(with, out.quadrant[i], i == 0 || i == 3 ? diagonal : across);
}
