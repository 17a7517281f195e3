#include "cable/geometry/twist_series.h"

#include <stdlib.h>
#include <string.h>

static int compare_terms(const void *first, const void *second) {
    const twist_term *a = first, *b = second;
    const int order = memcmp(&a->wave, &b->wave, sizeof(wave));
    return order ? order : a->source != b->source ? a->source - b->source : a->slot - b->slot;
}

/* Each angle has a factor for every harmonic from −highest to highest. Factor 0 is the constant 1.
 */
static void place_factors(twist_series *series, const twist_term *terms, size_t count) {
    for (size_t i = 0; i < count; i++)
        for (int k = 0; k < WAVE_FACTORS; k++) {
            int *highest = &series->highest[terms[i].wave.angle[k]];
            *highest = abs(terms[i].wave.harmonic[k]) > *highest ? abs(terms[i].wave.harmonic[k])
                                                                 : *highest;
        }
    series->factors = 1;
    for (int angle = 0; angle < series->angles; angle++) {
        series->zeroth[angle] = (int)series->factors + series->highest[angle];
        series->factors += 2 * (size_t)series->highest[angle] + 1;
    }
}

void twist_make(twist_series *series, arena *memory, twist_term *terms, size_t count) {
    wave_sum *sum = &series->sum;
    *sum = (wave_sum){0, ARENA_NEW(memory, wave_entry, count), ARENA_NEW(memory, wave_run, count),
                      ARENA_NEW(memory, int, count), ARENA_NEW(memory, cplx, count)};
    place_factors(series, terms, count);
    if (memory->failed || !count)
        return;
    qsort(terms, count, sizeof *terms, compare_terms);
    int runs = 0;
    for (size_t i = 0; i < count; i++) {
        const wave *of = &terms[i].wave;
        const bool new_wave = !i || memcmp(of, &terms[i - 1].wave, sizeof(wave)) != 0;
        sum->count += new_wave;
        runs += new_wave || terms[i].source != terms[i - 1].source;
        for (int k = 0; k < WAVE_FACTORS; k++)
            sum->waves[sum->count - 1].factors[k] =
                of->harmonic[k] ? series->zeroth[of->angle[k]] + of->harmonic[k] : 0;
        sum->waves[sum->count - 1].end = runs;
        sum->runs[runs - 1] = (wave_run){terms[i].source, (int)i + 1};
        sum->slots[i] = terms[i].slot;
        sum->coefficients[i] = terms[i].coefficient;
    }
}

twist_work twist_open(arena *memory, const twist_series *series) {
    const size_t lanes = (size_t)series->kernel->lanes;
    return (twist_work){ARENA_NEW(memory, double, FACTOR_VECTORS *lanes * series->factors),
                        ARENA_NEW(memory, double, 2 * lanes * (size_t)(series->sources + 1)),
                        ARENA_NEW(memory, double, 2 * lanes * series->slots)};
}

static void set_factor(double *factors, int lanes, int index, cplx value, cplx swing, double x) {
    const double parts[FACTOR_VECTORS] = {creal(value), cimag(value), creal(swing), cimag(swing),
                                          x};
    for (int part = 0; part < FACTOR_VECTORS; part++)
        factors[(index * FACTOR_VECTORS + part) * lanes] = parts[part];
}

void twist_set_step(const twist_series *series, const twist_work *work, int lane,
                    const double *middle, const double *swing) {
    const int lanes = series->kernel->lanes;
    set_factor(work->factors + lane, lanes, 0, 1, 1, 0);
    for (int angle = 0; angle < series->angles; angle++) {
        const cplx turn = turn_by(middle[angle]), nudge = turn_by(swing[angle]);
        cplx value = 1, swung = 1;
        for (int k = 1; k <= series->highest[angle]; k++) {
            value = times(value, turn);
            swung = times(swung, nudge);
            set_factor(work->factors + lane, lanes, series->zeroth[angle] + k, value, swung,
                       k * swing[angle]);
            set_factor(work->factors + lane, lanes, series->zeroth[angle] - k, conj(value),
                       conj(swung), -k * swing[angle]);
        }
    }
    work->sources[lane] = 1;
}

void twist_set_sources(const twist_series *series, const twist_work *work, int lane, int first,
                       int count, const double *levels, const double *tilts) {
    const int lanes = series->kernel->lanes;
    for (int source = first; source < first + count; source++) {
        work->sources[2 * source * lanes + lane] = levels[source - first];
        work->sources[(2 * source + 1) * lanes + lane] = tilts[source - first];
    }
}

void twist_sum(const twist_series *series, const twist_work *work) {
    memset(work->slots, 0, 2 * (size_t)series->kernel->lanes * series->slots * sizeof(double));
    series->kernel->add_waves(&series->sum, work->factors, work->sources, work->slots);
}
