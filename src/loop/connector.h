/* A mated plug and jack of four pairs that sits on the limits of its category. */
#pragma once

#include "base/maths.h"

enum { CONNECTOR_PAIRS = 4 };

#define CONNECTOR_NAMES "tia-cat5e tia-cat6 tia-cat6a"

/* The connector looks the same from every pair and from both ends. So the entry of S between pairs
 * i and j, counted from 0, is item i XOR j of these. */
typedef struct {
    cplx back[CONNECTOR_PAIRS], onward[CONNECTOR_PAIRS];
    cplx bare; /* its delay and loss alone */
} connector_s;

typedef struct {
    double back[CONNECTOR_PAIRS], onward[CONNECTOR_PAIRS]; /* voltage ratios per hertz */
    double knee, top;                                      /* Hz: where NEXT rises faster */
    double nepers; /* at F MHz the loss nears this · √F */
} connector;

/* `category` is a position in CONNECTOR_NAMES. `margin` is in dB, for RL, NEXT and FEXT. */
connector connector_make(int category, double margin);

connector_s connector_at(const connector *of, double f);

/* The phase lag of a pair, in radians. */
double connector_lag(const connector *of, double f);
