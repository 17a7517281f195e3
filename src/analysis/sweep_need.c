/* Echoes spread over a round trip T add up to a peak no narrower than sin(πTΔf)/(πTΔf). With a step
 * of 1/(4T) some point is within 1/(8T) of the top, where that is down by 0.22 dB. */
#include "analysis/sweep_need.h"

#include <stdlib.h>

#define STEPS_PER_RIPPLE 4

/* One way. Echoes from further in come back 40 dB down, and hardly narrow the peak. */
#define REACH_NEPERS (20 / DB_PER_NEPER)

/* The round trip is found at the foot of each band of this ratio, where the loss is least. */
#define BAND_RATIO 1.5

/* Of the mode that takes longest over the length that it reaches. */
static double cable_delay(const cutting *cut, double f, cplx *spare) {
    const int n = cut->cable->layout.modes;
    cplx *z = spare, *y = spare + cable_elements(cut->cable), weights[MOST_TERMS];
    cut->cable->model->mean(cut->cable, f, z, y, weights);
    double longest = 0;
    for (int i = 0; i < n; i++) {
        cplx square = 0;
        for (int j = 0; j < n; j++)
            square += z[i * n + j] * y[j * n + i];
        const cplx gamma = csqrt(square);
        const double reach = fmin(cut->length, REACH_NEPERS / fabs(creal(gamma)));
        longest = fmax(longest, reach * fabs(cimag(gamma)) / (2 * PI * f));
    }
    return longest;
}

/* A file's loss may lie all in one place, so the whole of its delay counts. */
static double whole_delay(const loop_element *element, const loop *path, double f, cplx *spare) {
    const size_t pairs = (size_t)element->layout.pairs;
    size_t k = path->points + path->extra - 1;
    while (k > path->extra && path->grid[k - 1] >= f)
        k--;
    double lag = 0, lags[MOST_WIRES] = {0};
    element->kind->add_lags(element, path, k, spare, lags);
    for (size_t p = 0; p < pairs; p++)
        lag = fmax(lag, fabs(lags[p]));
    return lag / (2 * PI * path->grid[k]);
}

/* Through every element, those of taps too. Files are read at `top`, where a fixed turn of phase,
 * as of a transformer, matters least. */
static double round_trip_at(const loop *path, double f, double top, cplx *spare) {
    double delay = 0;
    for (size_t i = 0; i < path->count; i++) {
        const loop_element *element = path->elements[i];
        if (element->cut.cable)
            delay += cable_delay(&element->cut, f, spare);
        else if (element->kind->add_lags)
            delay += whole_delay(element, path, top, spare);
    }
    return 2 * delay;
}

/* The widest step that reaches into a band, counting only what of it lies under a line. */
static double widest_step(const limit_line *line, const loop *path, double from, double to) {
    const double *f = path->frequencies;
    double widest = 0;
    if (line->start >= to || line->stop <= from)
        return 0;
    for (size_t i = 1; i < path->points && f[i - 1] < to; i++)
        if (f[i] > from)
            widest = fmax(widest, fmin(f[i], line->stop) - fmax(f[i - 1], line->start));
    return widest;
}

twl_status find_sweep_need(const limit_set *limits, const loop *path, sweep_need *need,
                           twl_error *error) {
    *need = (sweep_need){0};
    if (!limits->title || limits->allowed > 0)
        return TWL_OK;
    const size_t modes = (size_t)path->layout.modes;
    cplx *spare = calloc(2 * modes * modes, sizeof(cplx));
    if (!spare)
        return FAIL_MEMORY(error);
    const judged_band band = band_judged(limits, path);
    for (int k = 0; band.lowest * pow(BAND_RATIO, k) < band.highest; k++) {
        const double from = band.lowest * pow(BAND_RATIO, k),
                     round_trip = round_trip_at(path, from, band.highest, spare);
        need->round_trip = fmax(need->round_trip, round_trip);
        for (size_t i = 0; i < limits->count; i++) {
            const double step = widest_step(&limits->lines[i], path, from, from * BAND_RATIO);
            if (step > need->widest && step * STEPS_PER_RIPPLE * round_trip > 1 + 1e-9 &&
                !why_unchecked(limits, &limits->lines[i], path))
                need->widest = step;
        }
    }
    free(spare);
    need->coarse = need->widest > 0;
    need->step = 1 / (STEPS_PER_RIPPLE * need->round_trip);
    const double width = path->frequencies[path->points - 1] - path->frequencies[0];
    need->points = 1 + ceil(width / need->step * (1 - 1e-10));
    return TWL_OK;
}
