/* Whether an order of ports fits the paths that signals take through a network. */
#include "base/bounds.h"
#include "base/buffer.h"
#include "network/network.h"

#include <string.h>

#define PHASE_SLACK 1.0 /* radians: skin effect and mismatch bend the phase */
#define FINE_STEP 1e5   /* Hz: it takes 2 km of cable to skip a turn of phase */

enum { LOW_POINTS = 3 }; /* the fewest that show a trend */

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

static cplx entry_at(const twl_network *network, size_t point, int to, int from) {
    return network_matrix(network, point)[to * network->ports + from];
}

/* Whether the signal goes to `other` and not to `to` at 0 Hz, or all through the lowest octave. A
 * pair's two modes also beat from wire to wire, but favour the other one for less than an octave.
 */
static bool starts_towards(const twl_network *network, int from, int to, int other) {
    const double *f = network->frequencies;
    for (size_t k = 0; k < network->points; k++) {
        const double level = cabs(entry_at(network, k, other, from));
        if (!(level > 0.3 && level > 2 * cabs(entry_at(network, k, to, from))))
            return false;
        if (f[k] == 0 || (k + 1 >= LOW_POINTS && f[k] >= 2 * f[0]))
            return true;
    }
    return false;
}

/* A pair's differential (sign -1) or common (sign 1) transmission. */
static cplx mode_through(const twl_network *network, size_t k, const int near[2], const int far[2],
                         double sign) {
    return (entry_at(network, k, far[0], near[0]) + entry_at(network, k, far[1], near[1]) +
            sign *
                (entry_at(network, k, far[0], near[1]) + entry_at(network, k, far[1], near[0]))) /
           2;
}

/* Whether that mode's phase leads back to half a turn at 0 Hz, from each of the first intervals.
 * Turns skipped between points could mislead, so it takes a fine step, or a whole number of steps
 * to 0 Hz, or a first point that is nearly there and favours the other wire. */
static bool is_inverted(const twl_network *network, const int near[2], const int far[2],
                        double sign) {
    const double *f = network->frequencies;
    if (network->points <= LOW_POINTS)
        return false;
    const cplx first = mode_through(network, 0, near, far, sign);
    const bool nearly_there =
        fabs(carg(-first)) < PI / 4 && cabs(entry_at(network, 0, far[1], near[0])) >
                                           1.2 * cabs(entry_at(network, 0, far[0], near[0]));
    for (size_t k = 1; k <= LOW_POINTS; k++) {
        const cplx s = mode_through(network, k, near, far, sign);
        const double lag = carg(mode_through(network, k - 1, near, far, sign) * conj(s)),
                     step = f[k] - f[k - 1];
        if (cabs(s) < 0.1 || lag <= 0 || step <= 0 ||
            !(nearly_there || step <= FINE_STEP || fabs(remainder(f[k] / step, 1)) < 1e-3) ||
            fabs(remainder(carg(-s) + lag / step * f[k], 2 * PI)) > PHASE_SLACK)
            return false;
    }
    return true;
}

/* The place in `far` of the port at which the wire of near[i] ends. Where the wires are coupled,
 * a crossing shows as a differential mode that is inverted while the common mode is not. */
static int far_place(const twl_network *network, const int *near, const int *far, int i) {
    const int n = network->ports / 2, first = i & ~1;
    for (int other = 0; other < n; other++)
        if (other != i && starts_towards(network, near[i], far[i], far[other]))
            return other;
    return first + 1 < n && is_inverted(network, near + first, far + first, -1) &&
                   !is_inverted(network, near + first, far + first, 1)
               ? i ^ 1
               : i;
}

/* Copies the order with its far ports where the wires end. Returns the place of the first wire that
 * ends elsewhere than it should, or -1. */
static int uncross(const twl_network *network, const int *ports, int *mended) {
    const int n = network->ports / 2;
    bool taken[MOST_PORTS / 2] = {false};
    int crossed = -1;
    for (int i = n - 1; i >= 0; i--) {
        const int place = far_place(network, ports, ports + n, i);
        if (taken[place]) {
            memcpy(mended, ports, (size_t)network->ports * sizeof(int));
            return -1;
        }
        taken[place] = true;
        mended[i] = ports[i];
        mended[n + i] = ports[n + place];
        crossed = place != i ? i : crossed;
    }
    return crossed;
}

static bool warn_of_crossing(const twl_network *network, const int *ports, note_list *notes) {
    const int n = network->ports / 2;
    int mended[MOST_PORTS] = {0};
    const int crossed = uncross(network, ports, mended);
    if (crossed < 0)
        return false;
    buffer advice = {0};
    for (int i = 0; i < 2 * n; i++)
        buffer_printf(&advice, "%s%d", !i ? "near " : i == n ? " and far " : ",", mended[i] + 1);
    notes_add(notes,
              "%s: the wires seem crossed, as towards 0 Hz the signal of port %d goes to port "
              "%d and not to port %d; try %s",
              network_name(network), ports[crossed] + 1, mended[n + crossed] + 1,
              ports[n + crossed] + 1, buffer_text(&advice));
    buffer_free(&advice);
    return true;
}

static bool warn_of_lost_signal(const twl_network *network, const int *ports, note_list *notes) {
    const int n = network->ports / 2;
    for (int i = 0; i < n; i++) {
        const int from = ports[i], to = ports[n + i];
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
        return true;
    }
    return false;
}

/* The least differential transmission in the lowest eighth of the sweep. */
static double weakest_differential(const twl_network *network, const int ports[4]) {
    double least = INFINITY;
    for (size_t k = 0; k < LOW_POINTS || k < network->points / 8; k++)
        least = fmin(least, cabs(mode_through(network, k, ports, ports + 2, -1)));
    return least;
}

/* A tightly coupled pair sends something to every port, but only between its true ends has the
 * differential mode no dips. Returns an order of a four-port that is far better so, or NULL. */
static const int *better_ends(const twl_network *network, const int *ports) {
    static const int orders[][4] = {{0, 1, 2, 3}, {0, 2, 1, 3}, {0, 3, 1, 2}};
    if (network->ports != 4 || network->points < LOW_POINTS)
        return NULL;
    const int *best = NULL;
    double most = fmax(0.3, 3 * weakest_differential(network, ports));
    for (size_t i = 0; i < COUNT_OF(orders); i++) {
        const double level = weakest_differential(network, orders[i]);
        if (level > most) {
            most = level;
            best = orders[i];
        }
    }
    return best;
}

void warn_of_no_through(const twl_network *network, const int *order, note_list *notes) {
    int ports[MOST_PORTS] = {0}, mended[4] = {0};
    for (int i = 0; i < network->ports; i++)
        ports[i] = order ? order[i] : i;
    const int *better = better_ends(network, ports);
    if ((!better && warn_of_crossing(network, ports, notes)) ||
        warn_of_lost_signal(network, ports, notes) || !better)
        return;
    uncross(network, better, mended);
    notes_add(notes,
              "%s: the differential signal passes far better between other ports; try near "
              "%d,%d and far %d,%d",
              network_name(network), mended[0] + 1, mended[1] + 1, mended[2] + 1, mended[3] + 1);
}
