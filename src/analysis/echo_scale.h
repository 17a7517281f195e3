/* Along one pair: when the echo of each place comes back, and how much loss has blunted it. */
#pragma once

#include "loop/loop.h"

#include <twistline/simulate.h>

typedef struct {
    double time, distance; /* s, there and back; m */
    double slope;          /* 1/s: the steepest of a total echo; 0 if the loss is unknown */
} echo_mark;

/* Two marks or more, in rising time. */
typedef struct {
    echo_mark *marks;
    size_t count;
} echo_scale;

/* For a prepared loop, from its cables' own propagation. `otherwise` is the velocity for a loop
 * without cables. A failure shows in the arena. */
echo_scale scale_of_loop(arena *memory, const loop *path, int pair, twl_end from, double rise,
                         double otherwise);

/* At one velocity. The loss of the entry `through` is spread evenly over its `delay`, unless that
 * is 0. */
echo_scale scale_of_network(arena *memory, const twl_network *network, size_t through, double delay,
                            double rise, double velocity);

/* Outside the marks, distance goes on at the nearest velocity. */
echo_mark scale_at(const echo_scale *scale, double time);

/* There and back through every cable, those of taps too, in seconds. */
double cables_round_trip(arena *memory, const loop *path, double f);
