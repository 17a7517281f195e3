/* Straight lines between complex values would cut across the circle that a delay draws, and shrink
 * a long cable's magnitude; straight lines in magnitude and phase would fill in every null. So each
 * interval of each entry divides out whichever exponential leaves its neighbourhood smoothest, and
 * fits a cubic to what is left. */
#include "network/resample.h"

#include "base/number.h"

#define BAND_SLACK 1e-9 /* relative: files print their frequencies rounded */
#define CLEARLY_BETTER 0.7
#define PHASE_SLACK 0.5 /* radians */
#define TOO_ROUGH 0.1   /* of the values: a cubic would only ring */

typedef struct {
    const double *f;
    const cplx *s;
    size_t stride, points;
} series;

static cplx value_at(const series *of, size_t k) {
    return of->s[k * of->stride];
}

/* s(f) ≈ exp(rate·(f − f[k])) · a polynomial in Newton form, on nodes k, k + 1 and up to two more
 */
typedef struct {
    cplx rate, terms[4];
    double nodes[4];
    int count;
    double roughness;
} local_fit;

static cplx evaluate(const local_fit *fit, int count, double offset) {
    cplx sum = 0;
    for (int i = count - 1; i >= 0; i--)
        sum = sum * (offset - fit->nodes[i]) + fit->terms[i];
    return fit->rate == 0 ? sum : sum * cexp(fit->rate * offset);
}

static local_fit fit_interval(const series *of, size_t k, cplx rate) {
    const double width = of->f[k + 1] - of->f[k];
    const size_t candidates[] = {k, k + 1, k - 1, k + 2, k ? k - 2 : k + 3};
    local_fit fit = {.rate = rate};
    for (size_t i = 0; i < COUNT_OF(candidates) && fit.count < 4; i++) {
        if (candidates[i] >= of->points)
            continue;
        const double offset = of->f[candidates[i]] - of->f[k];
        bool apart = fabs(offset) < 8 * width; /* a repeated or distant point says nothing here */
        for (int j = 0; j < fit.count; j++)
            apart &= fabs(offset - fit.nodes[j]) > width / 8;
        if (!apart)
            continue;
        cplx term = value_at(of, candidates[i]) * (rate == 0 ? 1 : cexp(-rate * offset));
        for (int j = 0; j < fit.count; j++)
            term = (term - fit.terms[j]) / (offset - fit.nodes[j]);
        fit.nodes[fit.count] = offset;
        fit.terms[fit.count++] = term;
    }
    for (int i = fit.count > 2 ? 2 : 1; i < fit.count; i++)
        fit.roughness += cabs(fit.terms[i]) * pow(width / 2, i);
    fit.roughness *= exp(creal(rate) * width / 2);
    return fit;
}

/* The lag from point k to the next, with the whole turns that bring it nearest to `expected`. */
static double lag_step(const series *of, size_t k, double expected) {
    return expected +
           remainder(carg(value_at(of, k)) - carg(value_at(of, k + 1)) - expected, 2 * PI);
}

/* Without history, a lag is likelier than a lead. */
#define LIKELY_LAG (0.75 * PI)

static local_fit best_fit(const series *of, size_t k, cplx last_rate) {
    const double width = of->f[k + 1] - of->f[k];
    const double decay = log(cabs(value_at(of, k + 1)) / cabs(value_at(of, k)));
    const double usual = lag_step(of, k, 0), lagging = lag_step(of, k, LIKELY_LAG),
                 tracked = lag_step(of, k, -cimag(last_rate) * width);
    const double plain = fabs(usual) < PI / 4 ? usual : lagging;
    const cplx rates[] = {CMPLX(decay, -plain) / width, last_rate, CMPLX(decay, -tracked) / width};
    local_fit best = fit_interval(of, k, 0);
    for (size_t i = 0; i < COUNT_OF(rates); i++) {
        if (!isfinite(creal(rates[i])) || rates[i] == 0 || (i == 2 && fabs(tracked - plain) < PI))
            continue;
        const local_fit fit = fit_interval(of, k, rates[i]);
        if (fit.roughness < CLEARLY_BETTER * best.roughness - 1e-14 * cabs(value_at(of, k)))
            best = fit;
    }
    if (!(best.roughness < TOO_ROUGH * (cabs(value_at(of, k)) + cabs(value_at(of, k + 1)))))
        best.count = 2;
    return best;
}

/* A delay turns the phase at one rate over the intervals around k too. Noise or a null does not,
 * although a lead there may be fitted as a long lag. */
static bool turns_steadily(const series *of, size_t k, cplx rate) {
    for (size_t near = k ? k - 1 : 0; near <= k + 1 && near + 1 < of->points; near++) {
        const double expected = -cimag(rate) * (of->f[near + 1] - of->f[near]);
        if (fabs(lag_step(of, near, expected) - expected) > PHASE_SLACK)
            return false;
    }
    return true;
}

static bool same_frequency(double a, double b) {
    return fabs(a - b) <= 1e-14 * b;
}

/* Returns the first frequency at which a strong entry turns too far between points to be sure of
 * its phase, or infinity. */
static double resample_entry(const series *of, size_t points, const double *frequencies,
                             cplx *out) {
    double doubtful = INFINITY;
    local_fit fit = {0};
    size_t k = 0, fitted = 0;
    for (size_t i = 0; i < points; i++, out += of->stride) {
        const double f = frequencies[i];
        const bool repeat = i && f == frequencies[i - 1];
        if (repeat && k + 1 < of->points && of->f[k + 1] == of->f[k])
            k++;
        while (k + 1 < of->points && !same_frequency(f, of->f[k]) &&
               (of->f[k + 1] <= f || same_frequency(f, of->f[k + 1])))
            k++;
        if (f <= of->f[k] || same_frequency(f, of->f[k]) || k + 1 == of->points) {
            *out = value_at(of, k);
            continue;
        }
        for (; fitted <= k; fitted++)
            if (of->f[fitted + 1] > of->f[fitted])
                fit = best_fit(of, fitted, fit.rate);
        *out = evaluate(&fit, fit.count, f - of->f[k]);
        if (fabs(cimag(fit.rate)) * (of->f[k + 1] - of->f[k]) > PI && cabs(*out) > 0.1 &&
            turns_steadily(of, k, fit.rate))
            doubtful = fmin(doubtful, f);
    }
    return doubtful;
}

bool band_covers(const twl_network *network, double lowest, double highest) {
    return !(lowest < network->frequencies[0] * (1 - BAND_SLACK) ||
             highest > network->frequencies[network->points - 1] * (1 + BAND_SLACK));
}

twl_status check_band(const twl_network *network, double lowest, double highest, twl_error *error) {
    const double first = network->frequencies[0], last = network->frequencies[network->points - 1];
    if (!band_covers(network, lowest, highest))
        return FAIL(error, TWL_INVALID,
                    "%s covers %s to %s, but the sweep is %s to %s; data are never extrapolated, "
                    "so narrow the sweep",
                    network_name(network), si_label(first, "Hz").text, si_label(last, "Hz").text,
                    si_label(lowest, "Hz").text, si_label(highest, "Hz").text);
    return TWL_OK;
}

double entry_roughness(const twl_network *network, size_t entry) {
    const series of = {network->frequencies, network->s + entry, network_elements(network),
                       network->points};
    local_fit fit = {0};
    double sum = 0;
    for (size_t k = 0; k + 1 < of.points; k++)
        if (of.f[k + 1] > of.f[k]) {
            fit = best_fit(&of, k, fit.rate);
            sum += fit.roughness;
        }
    return sum;
}

twl_status resample_entries(const twl_network *network, size_t points, const double *frequencies,
                            twl_network **result, twl_error *error) {
    *result = NULL;
    TRY(check_frequencies(points, frequencies, error));
    TRY(check_band(network, frequencies[0], frequencies[points - 1], error));
    TRY(network_like(network, network->ports, points, frequencies, result, error));
    double doubtful = INFINITY;
    for (size_t entry = 0; entry < network_elements(network); entry++) {
        const series of = {network->frequencies, network->s + entry, network_elements(network),
                           network->points};
        doubtful = fmin(doubtful, resample_entry(&of, points, frequencies, (*result)->s + entry));
    }
    if (isfinite(doubtful))
        notes_add(&(*result)->notes,
                  "%s: from %s the phase turns more than half a circle between points, so values "
                  "between them are uncertain; use a file with more points",
                  network_name(network), si_label(doubtful, "Hz").text);
    return network_keep(TWL_OK, result, error);
}

/* The first interval's slope, carried back to 0 Hz, gives the turns before the first point. After
 * that, the mean delay so far predicts each step.
 *
 * A slope that has missed whole turns seldom leads back to zero. An honest one misses by less than
 * the loss in nepers, since skin effect adds as much lag as loss. */
bool add_phase_lags(const twl_network *network, size_t entry, size_t points,
                    const double *frequencies, double *lags, size_t stride) {
    const series of = {network->frequencies, network->s + entry, network_elements(network),
                       network->points};
    const double *f = of.f, phase = -carg(value_at(&of, 0));
    double lag = phase;
    bool sure = true;
    if (of.points > 1 && f[1] > f[0]) {
        const double expected = lag_step(&of, 0, LIKELY_LAG) / (f[1] - f[0]) * f[0];
        lag = expected + remainder(phase - expected, 2 * PI);
        sure = fabs(lag - expected) < PHASE_SLACK + fabs(log(cabs(value_at(&of, 0))));
    }
    const double start = lag;
    for (size_t i = 0, k = 0; i < points; i++) {
        double step = 0;
        for (; k + 1 < of.points; k++, lag += step, step = 0) {
            step = lag_step(&of, k,
                            f[k] > f[0] ? (lag - start) / (f[k] - f[0]) * (f[k + 1] - f[k])
                                        : LIKELY_LAG);
            if (f[k + 1] > frequencies[i])
                break;
        }
        lags[i * stride] +=
            lag +
            (step != 0 && f[k + 1] > f[k] ? step * (frequencies[i] - f[k]) / (f[k + 1] - f[k]) : 0);
    }
    return sure;
}
