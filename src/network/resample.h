/* Interpolation of S-parameters, and the phase that it follows. */
#pragma once

#include "network/network.h"

bool band_covers(const twl_network *network, double lowest, double highest);

/* Refuses frequencies outside the network's band. */
twl_status check_band(const twl_network *network, double lowest, double highest, twl_error *error);

/* Interpolates each entry by itself, which suits a network whose ports are modes. */
twl_status resample_entries(const twl_network *network, size_t points, const double *frequencies,
                            twl_network **result, twl_error *error);

/* How far one entry is from what interpolation follows exactly, summed over the sweep. */
double entry_roughness(const twl_network *network, size_t entry);

/* Adds one entry's phase lag, whole turns included, to lags[k · stride] for each rising frequency.
 * Returns false if there is reason to doubt the count of turns. */
bool add_phase_lags(const twl_network *network, size_t entry, size_t points,
                    const double *frequencies, double *lags, size_t stride);
