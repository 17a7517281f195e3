#include "analysis/trace.h"

frequency_axis axis_of_sweep(const double *frequencies, size_t points) {
    const double highest = frequencies[points - 1],
                 positive = frequencies[frequencies[0] == 0 && points > 1];
    const bool logarithmic = positive > 0 && highest > (frequencies[0] > 0 ? 8 : 2000) * positive;
    return (frequency_axis){logarithmic ? positive : frequencies[0], highest, logarithmic};
}

size_t axis_bin(const frequency_axis *axis, double f) {
    if (f < axis->lowest || axis->highest == axis->lowest)
        return f < axis->lowest ? TRACE_BINS : 0;
    const double share =
        axis->logarithmic ? (log(f) - log(axis->lowest)) / (log(axis->highest) - log(axis->lowest))
                          : (f - axis->lowest) / (axis->highest - axis->lowest);
    return share < 1 ? (size_t)(share * TRACE_BINS) : TRACE_BINS - 1;
}

void trace_add(trace *curve, size_t bin, double f, double y) {
    if (bin == TRACE_BINS || !isfinite(y))
        return;
    trace_bin *at = &curve->bins[bin];
    for (int side = 0; side < 2; side++)
        if (!at->used || (side ? y > at->y[1] : y < at->y[0])) {
            at->f[side] = f;
            at->y[side] = y;
        }
    at->used = true;
}

void trace_line(const trace *curve, polyline *line) {
    line->count = 0;
    for (const trace_bin *at = curve->bins; at < curve->bins + TRACE_BINS; at++)
        for (int i = 0; at->used && i <= (at->f[0] != at->f[1] || at->y[0] != at->y[1]); i++) {
            const int side = i ^ (at->f[1] < at->f[0]);
            line->f[line->count] = at->f[side];
            line->y[line->count++] = at->y[side];
        }
}
