/* An impedance as people type it: "10 kohm || 30 pF || (80 uH + 2 ohm)". */
#pragma once

#include "base/maths.h"
#include "base/settings/reader.h"

enum { MOST_IMPEDANCE_BYTES = 1000, MOST_IMPEDANCE_TERMS = 32, MOST_IMPEDANCE_DEPTH = 8 };

typedef enum { PART_OHM, PART_HENRY, PART_FARAD, PART_SERIES, PART_PARALLEL } impedance_part;

/* In postfix order: a join acts on the two values before it. An open is infinite ohms. */
typedef struct {
    int count;
    struct {
        impedance_part part;
        double value;
    } steps[2 * MOST_IMPEDANCE_TERMS - 1];
} impedance;

/* Z = u/i, which holds an open (i = 0) as exactly as a short. Both are finite, and not both 0. */
typedef struct {
    cplx u, i;
} impedance_ratio;

/* The message of a failure names no place; the caller puts that in front. */
twl_status impedance_parse(const char *text, impedance *z, twl_error *error);

/* A number is ohms. A missing value, or a failure, gives an open. */
void read_impedance(reader *in, const setting *value, impedance *z);

impedance_ratio impedance_at(const impedance *z, double frequency);

/* Against a resistance above zero. */
cplx impedance_reflection(const impedance *z, double frequency, double reference);

/* True if it is one resistance, an open or a short. */
bool impedance_is_resistance(const impedance *z, double *ohms);
