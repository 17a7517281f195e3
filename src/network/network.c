#include "network/network.h"

#include <string.h>

twl_status network_new(int ports, size_t points, const double *frequencies, double reference,
                       twl_network **network, twl_error *error) {
    arena memory = {0};
    const size_t size = (size_t)ports;
    twl_network *made = ARENA_NEW(&memory, twl_network, 1);
    twl_network parts = {.ports = ports, .points = points};
    parts.frequencies = ARENA_NEW(&memory, double, points);
    parts.references = ARENA_NEW(&memory, double, size);
    parts.s = ARENA_NEW(&memory, cplx, points * size * size);
    *network = NULL;
    if (memory.failed) {
        arena_free(&memory);
        return FAIL_MEMORY(error);
    }
    memcpy(parts.frequencies, frequencies, points * sizeof(double));
    for (int i = 0; i < ports; i++)
        parts.references[i] = reference;
    parts.memory = memory;
    *made = parts;
    *network = made;
    return TWL_OK;
}

void twl_network_free(twl_network *network) {
    if (!network)
        return;
    notes_free(&network->notes);
    arena_free(&network->memory);
}

int twl_network_ports(const twl_network *network) {
    return network->ports;
}

size_t twl_network_points(const twl_network *network) {
    return network->points;
}

const double *twl_network_frequencies(const twl_network *network) {
    return network->frequencies;
}

const double *twl_network_references(const twl_network *network) {
    return network->references;
}

const double *twl_network_s(const twl_network *network) {
    return (const double *)network->s;
}
