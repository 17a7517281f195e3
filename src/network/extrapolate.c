/* S is real at 0 Hz. A strong entry is taken as a delay, whose phase leads back to a whole number
 * of half turns. A weak one keeps its real part, and its imaginary part falls in a straight line.
 */
#include "network/extrapolate.h"

#include <string.h>

enum { FEWEST_ADDED = 4, MOST_ADDED = 1024 };

#define STRONG 0.3

/* At `share` of the first frequency, which is `steps` times the step to the second. */
static cplx value_below(cplx first, cplx second, double steps, double share) {
    if (cabs(first) < STRONG || cabs(second) < STRONG)
        return CMPLX(creal(first), share * cimag(first));
    const double expected = steps * carg(first / second);
    const double lag = expected + remainder(-carg(first) - expected, PI);
    return first * turn_by(lag * (1 - share));
}

twl_status network_from_zero(const twl_network *network, twl_network **result, twl_error *error) {
    const double *f = network->frequencies;
    const size_t second = network->points > 1, elements = network_elements(network);
    const double steps = f[second] > f[0] ? f[0] / (f[second] - f[0]) : 0;
    const size_t added = f[0] > 0 ? (size_t)fmin(fmax(round(steps), FEWEST_ADDED), MOST_ADDED) : 0;
    arena memory = {0};
    double *frequencies = ARENA_NEW(&memory, double, added + network->points);
    *result = NULL;
    if (!frequencies)
        return FAIL_MEMORY(error);
    for (size_t k = 0; k < added + network->points; k++)
        frequencies[k] = k < added ? f[0] * (double)k / (double)added : f[k - added];
    const twl_status status =
        network_like(network, network->ports, added + network->points, frequencies, result, error);
    arena_free(&memory);
    TRY(status);
    for (size_t k = 0; k < added; k++)
        for (size_t entry = 0; entry < elements; entry++)
            network_matrix(*result, k)[entry] =
                value_below(network->s[entry], network_matrix(network, second)[entry], steps,
                            (double)k / (double)added);
    memcpy(network_matrix(*result, added), network->s, network->points * elements * sizeof(cplx));
    return TWL_OK;
}
