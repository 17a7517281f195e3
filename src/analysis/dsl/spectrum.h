/* What a DSL modem sends: densities against frequency, and their total power. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* Points of a curve, as Hz and dBm/Hz, or bands, as their first and last Hz. */
typedef struct {
    size_t count;
    double (*at)[2];
} number_pairs;

/* Straight against f between points, and level beyond them. At a step, the later point holds. */
double curve_level(number_pairs curve, double frequency);

/* A band holds its start, and its stop only if `closed`. */
bool bands_hold(number_pairs bands, double frequency, bool closed);

double density_sum(const double *density, size_t tones);

/* Cuts the densities off at the one level that brings their sum down to `most`. */
void cap_density(double *density, size_t tones, double most);
