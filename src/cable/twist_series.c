#include "cable/twist_series.h"

#include <stdlib.h>
#include <string.h>

/* Swings are rounded to this, so that the moments of one step serve the next ones exactly. */
#define SWING_UNIT 0x1p-24

struct twist_run {
    size_t wave, end;
    int source;
};

/* Of e^(jxξ) over −1 < ξ < 1: the mean, the tilt (less its j), and the tilt of a unit tilt times
 * it. */
typedef struct {
    double mean, tilt, second;
    cplx value; /* at the middle of the step */
} wave_state;

struct twist_work {
    bool ready;
    double swing[MOST_ANGLES];
    cplx powers[MOST_ANGLES][2 * HIGHEST_HARMONIC + 1];
    wave_state waves[];
};

static int compare_terms(const void *first, const void *second) {
    const twist_term *a = first, *b = second;
    const int order = memcmp(&a->wave, &b->wave, sizeof(wave));
    return order ? order : a->source != b->source ? a->source - b->source : a->slot - b->slot;
}

twist_series twist_make(arena *memory, int angles, twist_term *terms, size_t count) {
    twist_series series = {.angles = angles,
                           .waves = ARENA_NEW(memory, wave, count),
                           .runs = ARENA_NEW(memory, struct twist_run, count),
                           .slots = ARENA_NEW(memory, int, count),
                           .coefficients = ARENA_NEW(memory, cplx, count)};
    if (memory->failed || !count)
        return series;
    qsort(terms, count, sizeof *terms, compare_terms);
    for (size_t i = 0; i < count; i++) {
        const bool new_wave = !i || memcmp(&terms[i].wave, &terms[i - 1].wave, sizeof(wave)) != 0;
        if (new_wave)
            series.waves[series.wave_count++] = terms[i].wave;
        series.run_count += new_wave || terms[i].source != terms[i - 1].source;
        series.runs[series.run_count - 1] =
            (struct twist_run){series.wave_count - 1, i + 1, terms[i].source};
        series.slots[i] = terms[i].slot;
        series.coefficients[i] = terms[i].coefficient;
        for (int k = 0; k < WAVE_ANGLES; k++) {
            int *highest = &series.highest[terms[i].wave.angle[k]];
            *highest = abs(terms[i].wave.harmonic[k]) > *highest ? abs(terms[i].wave.harmonic[k])
                                                                 : *highest;
        }
    }
    return series;
}

twist_work *twist_open(arena *memory, const twist_series *series) {
    return arena_alloc(memory, 1, sizeof(twist_work) + series->wave_count * sizeof(wave_state));
}

static void update_moments(const twist_series *series, twist_work *work, const double *swing) {
    for (int angle = 0; angle < series->angles; angle++) {
        const double rounded = round(swing[angle] / SWING_UNIT) * SWING_UNIT;
        work->ready &= rounded == work->swing[angle];
        work->swing[angle] = rounded;
    }
    for (size_t i = 0; !work->ready && i < series->wave_count; i++) {
        wave_state *state = &work->waves[i];
        double x = 0;
        for (int k = 0; k < WAVE_ANGLES; k++)
            x += series->waves[i].harmonic[k] * work->swing[series->waves[i].angle[k]];
        wave_moments(x, &state->mean, &state->tilt);
        state->second = x == 0 ? 1 : 3 * (state->mean - state->tilt / x);
    }
    work->ready = true;
}

static void update_values(const twist_series *series, twist_work *work, const double *middle) {
    work->powers[0][HIGHEST_HARMONIC] = 1;
    for (int angle = 0; angle < series->angles; angle++) {
        cplx *powers = work->powers[angle] + HIGHEST_HARMONIC;
        const cplx turn = turn_by(middle[angle]);
        powers[0] = 1;
        for (int k = 1; k <= series->highest[angle]; k++) {
            powers[k] = times(powers[k - 1], turn);
            powers[-k] = conj(powers[k]);
        }
    }
    for (size_t i = 0; i < series->wave_count; i++) {
        const wave *of = &series->waves[i];
        cplx factors[WAVE_ANGLES];
        for (int k = 0; k < WAVE_ANGLES; k++)
            factors[k] = work->powers[of->angle[k]][HIGHEST_HARMONIC + of->harmonic[k]];
        work->waves[i].value = times(times(factors[0], factors[1]), times(factors[2], factors[3]));
    }
}

void twist_add(const twist_series *series, twist_work *work, const double *middle,
               const double *swing, const double *levels, const double *tilts, double *mean,
               double *tilt) {
    update_moments(series, work, swing);
    update_values(series, work, middle);
    size_t term = 0;
    for (const struct twist_run *run = series->runs; run < series->runs + series->run_count;
         run++) {
        const wave_state *state = &work->waves[run->wave];
        const double level = run->source ? levels[run->source - 1] : 1,
                     slope = run->source ? tilts[run->source - 1] : 0;
        const cplx for_mean =
            times(state->value, CMPLX(level * state->mean, 0.75 * slope * state->tilt));
        const cplx for_tilt =
            times(state->value, CMPLX(slope * state->second, level * state->tilt));
        for (; term < run->end; term++) {
            mean[series->slots[term]] += creal(times(series->coefficients[term], for_mean));
            tilt[series->slots[term]] += creal(times(series->coefficients[term], for_tilt));
        }
    }
}
