/* A measured sample made ready to fit: its band, one reference, and its wires uncrossed. */
#pragma once

#include "network/modes.h"
#include "network/network.h"

typedef struct {
    twl_network *network; /* owned; every port has the reference `ohms` */
    mode_layout layout;   /* of one end */
    double ohms;
    size_t offered; /* the points in the band, of which the network has some or all */
} cable_sample;

/* Takes the frequencies above 0 Hz and up to `stop`. The caller frees sample->network in any case.
 */
twl_status sample_prepare(const twl_network *network, double length, double stop, bool differential,
                          cable_sample *sample, note_list *notes, twl_error *error);

/* Keeps only the differential modes of a sample that has wires. */
twl_status sample_drop_wires(cable_sample *sample, twl_error *error);
