/* The network object behind the public handle. */
#pragma once

#include "base/arena.h"
#include "base/maths.h"

#include <twistline/network.h>

struct twl_network {
    arena memory;
    int ports;
    size_t points;
    double *frequencies, *references;
    cplx *s;
    note_list notes;
};

/* S starts as zero, and every port has the one reference. */
twl_status network_new(int ports, size_t points, const double *frequencies, double reference,
                       twl_network **network, twl_error *error);

static inline cplx *network_matrix(const twl_network *network, size_t point) {
    return network->s + point * (size_t)network->ports * (size_t)network->ports;
}
