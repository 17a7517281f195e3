#include "cable/geometry/lattice.h"

#include <gsl/gsl_fft_complex.h>
#include <stdlib.h>
#include <string.h>

#define DECAY 0.3       /* of a coefficient, from one sampled harmonic to the next */
#define INTERACTION 0.4 /* the weight of each further angle in a wave */

enum { FOREIGN_COST = 2, TRIES_PER_BIN = 8 };

/* Component by component (Sloan and Reztsov, 2002), each keeping down the aliasing of a function
 * whose coefficients decay as those of the Poisson kernel do. */
lattice lattice_make(int angles, uint64_t halved, size_t samples) {
    lattice grid = {.angles = angles, .samples = angles ? samples : 1, .halved = halved};
    double kernel_at[MOST_SAMPLES], product[MOST_SAMPLES];
    for (size_t j = 0; j < samples; j++) {
        const double poisson =
            (1 - DECAY * DECAY) /
            (1 - 2 * DECAY * cos(2 * PI * (double)j / (double)samples) + DECAY * DECAY);
        kernel_at[j] = 1 + INTERACTION * (poisson - 1);
        product[j] = 1;
    }
    for (int angle = 0; angle < angles; angle++) {
        double least = INFINITY;
        for (size_t step = 1; step <= (angle ? samples / 2 : 1); step += 2) {
            double aliasing = 0;
            for (size_t j = 0; j < samples; j++)
                aliasing += product[j] * kernel_at[j * step & (samples - 1)];
            if (aliasing < least * (1 - 1e-14)) {
                least = aliasing;
                grid.generator[angle] = step;
            }
        }
        for (size_t j = 0; j < samples; j++)
            product[j] *= kernel_at[j * grid.generator[angle] & (samples - 1)];
    }
    return grid;
}

static int bit(uint64_t set, int angle) {
    return (int)(set >> angle & 1);
}

void lattice_point(const lattice *grid, size_t sample, double *angles) {
    for (int angle = 0; angle < grid->angles; angle++)
        angles[angle] = (bit(grid->halved, angle) ? PI : 2 * PI) *
                        (double)(sample * grid->generator[angle] % grid->samples) /
                        (double)grid->samples;
}

typedef struct {
    const lattice *grid;
    lattice_bins *out;
    wave current;
    size_t taken, tries;
} search;

static size_t bin_of(const search *in, int sign) {
    size_t bin = 0;
    for (int i = 0; i < WAVE_FACTORS && in->current.harmonic[i]; i++) {
        const int angle = (unsigned char)in->current.angle[i],
                  harmonic = sign * in->current.harmonic[i];
        const int sampled =
            bit(in->grid->halved, angle) ? (harmonic - bit(in->out->of.odd, angle)) / 2 : harmonic;
        bin += (size_t)sampled * in->grid->generator[angle];
    }
    return bin & (in->grid->samples - 1);
}

static void claim_bin(search *in) {
    const size_t bin = bin_of(in, 1), mirror = bin_of(in, -1);
    in->tries++;
    if (in->out->state[bin] || in->out->state[mirror] || (bin == mirror && in->current.harmonic[0]))
        return;
    in->out->state[mirror] = -1;
    in->out->state[bin] = 1;
    in->out->waves[bin] = in->current;
    in->taken += 2;
}

static bool search_done(const search *in) {
    return 2 * in->taken > in->grid->samples || in->tries > TRIES_PER_BIN * in->grid->samples;
}

/* Visits the waves whose harmonics from `first` on cost exactly `budget`; of each wave and its
 * conjugate, the one that starts positive. */
static void visit_waves(search *in, int first, int used, int budget) {
    const wave_class of = in->out->of;
    if (budget == 0 && !(of.odd >> first))
        claim_bin(in);
    for (int angle = first; used < WAVE_FACTORS && angle < in->grid->angles && !search_done(in);
         angle++) {
        const int step = 1 + bit(in->grid->halved, angle),
                  extra = bit(of.own, angle) ? 0 : FOREIGN_COST;
        for (int size = bit(of.odd, angle) ? 1 : step; size + extra <= budget; size += step)
            for (int sign = 1; sign >= (used ? -1 : 1); sign -= 2) {
                in->current.angle[used] = (int8_t)angle;
                in->current.harmonic[used] = (int8_t)(sign * size);
                visit_waves(in, angle + 1, used + 1, budget - size - extra);
            }
        in->current.angle[used] = in->current.harmonic[used] = 0;
        if (bit(of.odd, angle))
            break; /* an odd angle cannot be left out */
    }
}

static void assign_bins(const lattice *grid, wave_class of, lattice_bins *result) {
    for (size_t j = 0; !result->filled && j < grid->samples; j++)
        result->turns[j] =
            turn_by(-PI * (double)j / (double)grid->samples) * 2 / (double)grid->samples;
    result->of = of;
    result->filled = true;
    memset(result->state, 0, grid->samples);
    search in = {.grid = grid, .out = result};
    for (int budget = 0; budget <= HIGHEST_HARMONIC && !search_done(&in); budget++)
        visit_waves(&in, 0, 0, budget);
    /* Odd angles are halved, so each is a whole number of steps of π/samples. */
    for (size_t j = 0; j < grid->samples; j++) {
        size_t steps = 0;
        for (uint64_t left = of.odd; left; left &= left - 1)
            steps += j * grid->generator[__builtin_ctzll(left)] & (grid->samples - 1);
        result->untwist[j] =
            (steps & grid->samples ? -1 : 1) * result->turns[steps & (grid->samples - 1)];
    }
}

void lattice_transform(const lattice *grid, wave_class of, const double *values, size_t stride,
                       lattice_bins *result) {
    if (!result->filled || result->of.odd != of.odd || result->of.own != of.own)
        assign_bins(grid, of, result);
    for (size_t j = 0; j < grid->samples; j++)
        result->bins[j] = result->untwist[j] * values[j * stride];
    gsl_fft_complex_radix2_forward((double *)result->bins, 1, grid->samples);
    if (!of.odd)
        result->bins[0] /= 2; /* the mean has no conjugate to add */
}
