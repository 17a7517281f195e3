/* What a reflected step shows along a pair: opens, shorts, taps and changes of impedance. */
#pragma once

#include "analysis/echo_scale.h"
#include "analysis/step_response.h"

enum { MOST_EVENTS = 20 }; /* on one pair */

typedef enum { EVENT_CHANGE, EVENT_OPEN, EVENT_SHORT, EVENT_TAP } event_kind;

typedef struct {
    event_kind kind;
    double time, distance;
    double echo;       /* its step in the trace */
    double reflection; /* at the place itself: with the loss on the way taken out, where known */
} event;

typedef struct {
    event items[MOST_EVENTS];
    size_t count;
    bool more; /* weaker ones were left out */
} event_list;

/* `blocked` says that no step gets to the other end. */
event_list find_events(const step_grid *grid, const double *reflected, const echo_scale *scale,
                       bool blocked);

const char *event_name(const event *found);
