/* The mixed-mode basis: each pair's differential mode, then each pair's common mode, then the wires
 * that are in no pair. The change of basis is orthogonal, so it serves S, Z and Y alike: 50 ohm on
 * each wire is 100 ohm differential and 25 ohm common. */
#pragma once

#include "base/bounds.h"
#include "base/maths.h"

#include <stdbool.h>

#define WIRE_OHMS 50.0
#define PAIR_OHMS 100.0
#define COMMON_OHMS 25.0

typedef struct {
    int pairs;
    int wires; /* 0 if there are differential modes only */
    int modes;
    bool lone;               /* the one "pair" is a single wire and its reference */
    short order[MOST_PORTS]; /* the two wires of each pair in turn, then the others */
} mode_layout;

mode_layout layout_of_pairs(int pairs);

/* `paired` lists two wires for each pair; NULL pairs consecutive wires. */
mode_layout layout_of_wires(int wires, int pairs, const int *paired);

/* Consecutive wires in pairs; a lone wire makes a pair with the reference. */
mode_layout layout_of_consecutive(int wires);

bool layout_equal(const mode_layout *a, const mode_layout *b);

/* Those in no pair. */
static inline int lone_wires(const mode_layout *layout) {
    return layout->wires ? layout->wires - 2 * layout->pairs : 0;
}

/* The resistance that normalises this layout's Z and Y. */
static inline double layout_ohms(const mode_layout *layout) {
    return layout->wires ? WIRE_OHMS : PAIR_OHMS;
}

/* Square matrices; `out` may not be `in`. Equal entries cancel exactly in a balanced cable. */
void wires_to_modes(const mode_layout *layout, cplx *out, const cplx *in);
void wires_to_modes_real(const mode_layout *layout, double *out, const double *in);
void modes_to_wires(const mode_layout *layout, cplx *out, const cplx *in);

/* The same for a matrix whose rows and columns belong to two ends that are paired differently. */
void modes_to_wires_between(const mode_layout *rows, const mode_layout *columns, cplx *out,
                            const cplx *in);
