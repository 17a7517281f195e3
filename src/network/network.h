/* The network object behind the public handle, and the checks of what callers pass with it. */
#pragma once

#include "base/arena.h"
#include "base/maths.h"
#include "base/notes.h"
#include "base/random.h"

#include <twistline/network.h>

/* What a network's file says that its ports are. */
typedef enum {
    PORTS_UNSTATED,
    PORTS_WIRES = TWL_PORTS_ARE_WIRES,
    PORTS_PAIRS = TWL_PORTS_ARE_PAIRS
} port_meaning;

struct twl_network {
    arena memory;
    const char *name; /* its file, for messages; may be NULL */
    int ports;
    size_t points;
    double *frequencies, *references;
    cplx *s;
    note_list notes;
    /* 0, or a hash of what a corrected reader took from the file and the first release did not */
    uint64_t revision;
    /* The file as it reads without its comments, if they change it. A config's fingerprint hashes
     * this, so that stored results are still known as that config's. Owned. */
    twl_network *uncorrected;
    port_meaning ports_are;
    bool one_path; /* some ports were never driven, so their columns of S are not data */
};

/* S starts as zero, and every port has the one reference. */
twl_status network_new(int ports, size_t points, const double *frequencies, double reference,
                       twl_network **network, twl_error *error);

/* The same with the name of `model`, what its file said of it and, if they are as many, its
 * references. With NULL frequencies, it has those of the model too. */
twl_status network_like(const twl_network *model, int ports, size_t points,
                        const double *frequencies, twl_network **network, twl_error *error);

/* The same with its S too, and with `name` in place of its own. */
twl_status network_copy(const twl_network *network, const char *name, twl_network **copy,
                        twl_error *error);

/* Passes `status` on, having freed the network and set it to NULL unless that is TWL_OK. */
twl_status network_keep(twl_status status, twl_network **network, twl_error *error);

static inline size_t network_elements(const twl_network *network) {
    return (size_t)network->ports * (size_t)network->ports;
}

static inline cplx *network_matrix(const twl_network *network, size_t point) {
    return network->s + point * network_elements(network);
}

static inline const char *network_name(const twl_network *network) {
    return network->name ? network->name : "the network";
}

/* A copy in `memory` that shares the network's data and is never freed. NULL if memory runs out. */
twl_network *network_view(arena *memory, const twl_network *network);

/* A view whose revision records that the file, and not the default, said what its ports are. */
twl_network *network_as_stated(arena *memory, const twl_network *network);

random_key network_hash(const twl_network *network, random_key hash);

/* The one reference of all its ports, or 0 if they differ. */
double network_reference(const twl_network *network);

/* TWL_SINGULAR: "<name> has no <what> at <frequency>". */
twl_status network_lacks(const twl_network *network, size_t point, const char *what,
                         twl_error *error);
twl_status network_lacks_form(const twl_network *network, size_t point, twl_form form,
                              twl_error *error);

twl_status check_form(int ports, twl_form form, twl_error *error);
/* Refuses a one-path measurement. */
twl_status check_measured(const twl_network *network, twl_error *error);
/* Both ends have as many ports, and both were driven. */
twl_status check_two_ends(const twl_network *network, twl_error *error);
twl_status check_references(int ports, const double *references, twl_error *error);
twl_status check_frequencies(size_t points, const double *frequencies, twl_error *error);
twl_status check_port_list(int ports, int count, const int *list, twl_error *error);

/* Warns if the near ports' signals go elsewhere than to their far ports, and suggests an order. */
void warn_of_no_through(const twl_network *network, const int *order, note_list *notes);
