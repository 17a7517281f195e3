#include "analysis/dsl/spectrum.h"

#include <math.h>

double curve_level(number_pairs curve, double frequency) {
    size_t next = 0;
    while (next < curve.count && curve.at[next][0] <= frequency)
        next++;
    if (next == 0 || next == curve.count)
        return curve.at[next ? next - 1 : 0][1];
    const double *low = curve.at[next - 1], *high = curve.at[next];
    return low[1] + (high[1] - low[1]) * (frequency - low[0]) / (high[0] - low[0]);
}

bool bands_hold(number_pairs bands, double frequency, bool closed) {
    for (size_t i = 0; i < bands.count; i++)
        if (frequency >= bands.at[i][0] &&
            (closed ? frequency <= bands.at[i][1] : frequency < bands.at[i][1]))
            return true;
    return false;
}

double density_sum(const double *density, size_t tones) {
    double sum = 0;
    for (size_t k = 0; k < tones; k++)
        sum += density[k];
    return sum;
}

/* The tones above the level share what those below leave. That raises it, until none passes under.
 */
void cap_density(double *density, size_t tones, double most) {
    double level = 0;
    for (size_t before = tones + 1;;) {
        size_t above = 0;
        double left = most;
        for (size_t k = 0; k < tones; k++)
            if (density[k] > level)
                above++;
            else
                left -= density[k];
        if (!above || above >= before)
            break;
        level = left / (double)above;
        before = above;
    }
    for (size_t k = 0; k < tones; k++)
        density[k] = fmin(density[k], level);
}
