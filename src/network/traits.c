#include "network/traits.h"

static bool column_is_all(const twl_network *network, entry_test *is_filled, const void *source,
                          int column, bool filled) {
    for (int row = 0; row < network->ports; row++)
        if (is_filled(source, network->points, row, column) != filled)
            return false;
    return true;
}

/* A driven port sends something to every port, itself included, and one never driven sends nothing.
 * An ideal isolator or amplifier has zeros in every column. */
void find_undriven_port(twl_network *network, entry_test *is_filled, const void *source,
                        note_list *notes) {
    const int ports = network->ports;
    int blank = 0;
    while (blank < ports && !column_is_all(network, is_filled, source, blank, false))
        blank++;
    for (int port = 0; blank < ports && port < ports && !network->one_path; port++)
        network->one_path = column_is_all(network, is_filled, source, port, true);
    if (network->one_path)
        notes_add(notes,
                  "%s: the reverse direction was not measured: every entry for a signal into port "
                  "%d is zero, and what comes from those zeros is no result",
                  network_name(network), blank + 1);
}

static bool has_entry(const void *source, size_t points, int row, int column) {
    const twl_network *network = source;
    for (size_t point = 0; point < points; point++)
        if (cabs(network_matrix(network, point)[row * network->ports + column]) > BLANK_ENTRY)
            return true;
    return false;
}

int twl_network_traits(const twl_network *network) {
    return (int)network->ports_are | (network->one_path ? TWL_ONE_PATH : 0);
}

twl_status twl_network_label(const twl_network *network, const char *name, int traits,
                             twl_network **result, twl_error *error) {
    const int ports_are = traits & ~TWL_ONE_PATH;
    *result = NULL;
    if (ports_are < PORTS_UNSTATED || ports_are > PORTS_PAIRS)
        return FAIL(error, TWL_INVALID, "no network has the traits %d", traits);
    TRY(network_copy(network, name, result, error));
    (*result)->ports_are = (port_meaning)ports_are;
    (*result)->one_path = traits & TWL_ONE_PATH;
    if (!(*result)->one_path)
        find_undriven_port(*result, has_entry, *result, &(*result)->notes);
    return network_keep(TWL_OK, result, error);
}
