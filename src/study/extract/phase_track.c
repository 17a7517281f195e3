#include "study/extract/phase_track.h"

#include <gsl/gsl_fit.h>

#define WEAKEST 1e-12       /* of a signal; below it lies round-off */
#define LOST 0.2            /* rad²: the running mean square of the steps' surprises */
#define STEP_SLACK 1.0      /* rad by which mismatch and noise may shorten a step */
#define SLOWEST_CABLE 3.0   /* times the delay of light */
enum { RECENT_POINTS = 8 }; /* that give the slope and the running mean */

/* The first step has no slope to go by. It is the least that light allows. */
static double first_step(const double *f, const cplx *through, double least_delay, bool *coarse) {
    const double seen = carg(through[0] * conj(through[1])),
                 light = 2 * PI * (f[1] - f[0]) * least_delay,
                 step = seen + 2 * PI * ceil((light - STEP_SLACK - seen) / (2 * PI));
    if (step > SLOWEST_CABLE * light + STEP_SLACK)
        return seen;
    *coarse = step > 2 * PI;
    return step;
}

/* The skin effect adds as many radians as nepers, and the rest of the lag is nearly straight. */
static double lag_at_zero(size_t points, const double *f, const cplx *through, const double *lag) {
    enum { MOST = 256 };
    double straight[MOST], start, slope, unused[4];
    size_t count = 0;
    for (; count < min_size(points, MOST) && (count < FEWEST_POINTS / 2 || f[count] < 3 * f[0]);
         count++)
        straight[count] = lag[count] + log(cabs(through[count]));
    gsl_fit_linear(f, 1, straight, 1, count, &start, &slope, unused, unused + 1, unused + 2,
                   unused + 3);
    return start;
}

phase_track track_phase(size_t points, const double *f, const cplx *through, double least_delay,
                        double *lag) {
    phase_track track = {0};
    if (points < FEWEST_POINTS || !(cabs(through[0]) > WEAKEST && cabs(through[1]) > WEAKEST))
        return track;
    lag[0] = -carg(through[0]);
    lag[1] = lag[0] + first_step(f, through, least_delay, &track.coarse);
    double surprise = 0;
    size_t k = 2;
    for (; k < points; k++) {
        const size_t from = k - min_size(k, RECENT_POINTS);
        const double slope = (lag[k - 1] - lag[from]) / (f[k - 1] - f[from]),
                     expected = lag[k - 1] + slope * (f[k] - f[k - 1]),
                     miss = remainder(-carg(through[k]) - expected, 2 * PI);
        lag[k] = expected + miss;
        surprise += (miss * miss - surprise) / RECENT_POINTS;
        if (surprise > LOST || !(cabs(through[k]) > WEAKEST))
            break;
    }
    if (k < FEWEST_POINTS)
        return track;
    track.clear = k;
    const double half_turns = round(lag_at_zero(k, f, through, lag) / PI);
    track.inverted = fmod(half_turns, 2) != 0;
    for (size_t i = 0; i < k; i++)
        lag[i] -= PI * half_turns;
    return track;
}
