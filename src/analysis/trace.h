/* A curve thinned for plotting. Each bin keeps its least and its greatest value, so that no peak or
 * null is lost however many points there are. */
#pragma once

#include "base/maths.h"

enum { TRACE_BINS = 320 };

typedef struct {
    double lowest, highest; /* Hz */
    bool logarithmic;
} frequency_axis;

typedef struct {
    bool used;
    double f[2], y[2]; /* where it is least, and greatest */
} trace_bin;

typedef struct {
    trace_bin bins[TRACE_BINS];
} trace;

typedef struct {
    size_t count;
    double f[2 * TRACE_BINS], y[2 * TRACE_BINS];
} polyline;

frequency_axis axis_of_sweep(const double *frequencies, size_t points);

/* TRACE_BINS if the frequency is off the axis. */
size_t axis_bin(const frequency_axis *axis, double f);

void trace_add(trace *curve, size_t bin, double f, double y);
void trace_line(const trace *curve, polyline *line);
