/* Whether an order of ports fits the paths that signals take through a network. */
#include "base/buffer.h"
#include "network/network.h"

static double strongest(const twl_network *network, int to, int from) {
    double most = 0;
    for (size_t point = 0; point < network->points; point++)
        most = fmax(most, power_of(network_matrix(network, point)[to * network->ports + from]));
    return sqrt(most);
}

static int strongest_partner(const twl_network *network, int port) {
    int best = port ? 0 : 1;
    double most = 0;
    for (int other = 0; other < network->ports; other++) {
        const double level = other == port ? 0 : strongest(network, other, port);
        if (level > most) {
            most = level;
            best = other;
        }
    }
    return best;
}

static void suggest_order(const twl_network *network, buffer *near, buffer *far) {
    for (int port = 0; port < network->ports; port++) {
        const int partner = strongest_partner(network, port);
        if (strongest_partner(network, partner) != port) {
            buffer_clear(near);
            return;
        }
        if (port < partner) {
            buffer_printf(near, "%s%d", near->length ? "," : "", port + 1);
            buffer_printf(far, "%s%d", far->length ? "," : "", partner + 1);
        }
    }
}

void warn_of_no_through(const twl_network *network, const int *order, note_list *notes) {
    const int n = network->ports / 2;
    for (int i = 0; i < n; i++) {
        const int from = order ? order[i] : i, to = order ? order[n + i] : n + i;
        const double through = strongest(network, to, from);
        const int partner = through > 0.5 ? to : strongest_partner(network, from);
        const double best = strongest(network, partner, from);
        if (best < 0.3 || through > best / 2)
            continue;
        buffer near = {0}, far = {0};
        suggest_order(network, &near, &far);
        if (near.length)
            buffer_printf(&near, " and far %s", buffer_text(&far));
        notes_add(notes,
                  "%s: there is no through path from port %d to port %d, as its signal goes to "
                  "port %d; %s%s",
                  network_name(network), from + 1, to + 1, partner + 1,
                  near.length ? "try near " : "check the near and far ports", buffer_text(&near));
        buffer_free(&near);
        buffer_free(&far);
        return;
    }
}
