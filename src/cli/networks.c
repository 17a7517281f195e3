#include "cli/networks.h"

#include <stdlib.h>

int replace_network(twl_status status, twl_network **network, twl_network *const *next,
                    const twl_error *error) {
    twl_network_free(*network);
    *network = *next;
    for (size_t i = 0; *network && twl_network_warning(*network, i); i++)
        warn(twl_network_warning(*network, i));
    return library_error(status, error);
}

/* Fills `half` places of the order, or none if the flag was not given. */
static int read_ports(const arguments *given, const char *name, const char *path, int half,
                      int *order, bool *used) {
    int count = 0;
    for (const char *at = flag(given, name); at; count++) {
        char word[32], *end;
        at = next_item(at, word, sizeof word);
        const long port = strtol(word, &end, 10);
        if (*end)
            return usage_error(
                given, "--%s has \"%s\"; list each port, with commas between, such as 1,2,3,4",
                name, word);
        if (port < 1 || port > 2 * half || used[port - 1])
            return usage_error(given,
                               "--%s has \"%s\", but %s has ports 1 to %d, each to be named once",
                               name, word, path, 2 * half);
        used[port - 1] = true;
        if (count < half)
            order[count] = (int)port - 1;
    }
    if (count && count != half)
        return usage_error(given, "--%s lists %d ports, but each end of %s has %d", name, count,
                           path, half);
    return EXIT_DONE;
}

int read_network(const arguments *given, const char *path, bool two_ends, twl_network **network) {
    twl_error error;
    twl_network *next;
    *network = NULL;
    const int status =
        replace_network(twl_network_read(path, &next, &error), network, &next, &error);
    if (status != EXIT_DONE)
        return status;
    const bool near = flag(given, "near"), far = flag(given, "far");
    const int ports = twl_network_ports(*network), half = ports / 2;
    if (ports % 2)
        return near || far ? usage_error(given, "%s has %d ports, which do not make two equal ends",
                                         path, ports)
                           : EXIT_DONE;
    int order[MOST_FILE_PORTS];
    bool used[MOST_FILE_PORTS] = {false};
    if (read_ports(given, "near", path, half, order, used) ||
        read_ports(given, "far", path, half, order + half, used))
        return EXIT_BAD_INPUT;
    for (int port = 0, place = near ? half : 0; port < ports; port++)
        if (!used[port])
            order[place++] = port;
    if (!near && !far && !two_ends)
        return EXIT_DONE;
    return replace_network(twl_network_reorder(*network, order, &next, &error), network, &next,
                           &error);
}
