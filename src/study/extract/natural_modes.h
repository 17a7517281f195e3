/* The real change of basis in which a measured line is most nearly a set of matched, uncoupled
 * lines. It is found from all frequencies at once, so equal modes and half-wave resonances, which
 * defeat an eigenvector at one frequency, are ordinary cases. */
#pragma once

#include "network/network.h"

/* With voltages and currents normalised by the network's one reference, v = voltages·v′ and
 * i = currents·i′. Both are n × n, and voltagesᵀ·currents = I. `s` gets the modes' S at every
 * point.
 */
twl_status find_natural_modes(const twl_network *network, double *voltages, double *currents,
                              cplx *s, twl_error *error);
