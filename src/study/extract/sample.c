#include "study/extract/sample.h"

#include "network/end_modes.h"
#include "study/extract/phase_track.h"

#include <string.h>

enum { MOST_SAMPLE_PORTS = 64, EVEN_POINTS = 500, STRIDE_GROWTH = 50 };

/* Lists the points to fit. A long sweep is thinned, but not at its start, where the loss is least
 * and the phase has yet to be followed. Returns their count. */
static size_t choose_points(const twl_network *network, double stop, size_t *chosen,
                            size_t *offered) {
    size_t count = 0, kept = 0;
    for (size_t k = 0; k < network->points && network->frequencies[k] <= stop; k++)
        if (network->frequencies[k] > (k ? network->frequencies[k - 1] : 0))
            chosen[count++] = k;
    const size_t widest = max_size(1, count / EVEN_POINTS);
    for (size_t k = 0; k + 1 < count; k += min_size(widest, 1 + k / STRIDE_GROWTH))
        chosen[kept++] = chosen[k];
    if (count)
        chosen[kept++] = chosen[count - 1];
    *offered = count;
    return kept;
}

static twl_status thin(arena *memory, const twl_network *network, double stop, size_t *offered,
                       twl_network **thinned, twl_error *error) {
    size_t *chosen = ARENA_NEW(memory, size_t, network->points);
    double *frequencies = ARENA_NEW(memory, double, network->points);
    if (memory->failed)
        return FAIL_MEMORY(error);
    const size_t count = choose_points(network, stop, chosen, offered);
    if (count < FEWEST_POINTS)
        return FAIL(error, TWL_INVALID,
                    "%s: it has %zu frequencies above 0 Hz%s, but a fit needs %d or more",
                    network_name(network), count, isfinite(stop) ? " and up to the stop" : "",
                    FEWEST_POINTS);
    for (size_t k = 0; k < count; k++)
        frequencies[k] = network->frequencies[chosen[k]];
    TRY(network_like(network, network->ports, count, frequencies, thinned, error));
    for (size_t k = 0; k < count; k++)
        memcpy(network_matrix(*thinned, k), network_matrix(network, chosen[k]),
               network_elements(network) * sizeof(cplx));
    return TWL_OK;
}

static cplx pair_through(const cable_sample *sample, size_t point, int pair) {
    const int ports = sample->network->ports;
    const cplx *forward = network_matrix(sample->network, point) + ports / 2 * ports;
    if (!sample->layout.wires)
        return forward[pair * (ports + 1)];
    const cplx *s = forward + 2 * pair * (ports + 1);
    return (s[0] - s[1] - s[ports] + s[ports + 1]) / 2;
}

/* Swaps the far ports of a pair's wires, or inverts its one far port. */
static void uncross(const cable_sample *sample, int pair) {
    const int ports = sample->network->ports, wires = sample->layout.wires != 0,
              port = ports / 2 + (wires ? 2 * pair : pair);
    for (size_t k = 0; k < sample->network->points; k++)
        for (int i = 0; i < 2 * ports; i++) {
            const int step = i < ports ? ports : 1;
            cplx *at =
                network_matrix(sample->network, k) + port * step + i % ports * (ports / step);
            const cplx first = at[0];
            at[0] = wires ? at[step] : -first;
            if (wires)
                at[step] = first;
        }
}

static twl_status uncross_pairs(arena *memory, const cable_sample *sample, double length,
                                note_list *notes, twl_error *error) {
    const twl_network *network = sample->network;
    cplx *through = ARENA_NEW(memory, cplx, network->points);
    double *lag = ARENA_NEW(memory, double, network->points);
    if (memory->failed)
        return FAIL_MEMORY(error);
    for (int pair = 0; pair < sample->layout.pairs; pair++) {
        for (size_t k = 0; k < network->points; k++)
            through[k] = pair_through(sample, k, pair);
        if (!track_phase(network->points, network->frequencies, through, length / LIGHT_SPEED, lag)
                 .inverted)
            continue;
        uncross(sample, pair);
        notes_add(notes, "%s: the wires of pair %d are crossed, and were put straight for the fit",
                  network_name(network), pair + 1);
    }
    return TWL_OK;
}

static mode_layout layout_of_sample(const twl_network *network, bool differential,
                                    note_list *notes) {
    const int half = network->ports / 2;
    if (half > 1 && differential && network->ports_are == PORTS_WIRES)
        notes_add(notes, "%s: it says that its ports are single wires; leave out --differential",
                  network_name(network));
    if (half == 1 || differential || network->ports_are == PORTS_PAIRS)
        return layout_of_pairs(half);
    if (!network->ports_are && network_reference(network) >= PAIR_OHMS)
        notes_add(notes,
                  "%s: its ports are taken as single wires, but their reference is %g ohm; if each "
                  "port is a pair, add --differential",
                  network_name(network), network_reference(network));
    return layout_of_consecutive(half);
}

twl_status sample_prepare(const twl_network *network, double length, double stop, bool differential,
                          cable_sample *sample, note_list *notes, twl_error *error) {
    *sample = (cable_sample){.ohms = network->references[0]};
    TRY(check_two_ends(network, error));
    if (network->ports > MOST_SAMPLE_PORTS)
        return FAIL(error, TWL_INVALID, "%s: it has %d ports, but the limit of a fit is %d",
                    network_name(network), network->ports, MOST_SAMPLE_PORTS);
    sample->layout = layout_of_sample(network, differential, notes);
    double references[MOST_SAMPLE_PORTS];
    for (int port = 0; port < network->ports; port++)
        references[port] = sample->ohms;
    arena memory = {0};
    twl_status status = thin(&memory, network, stop, &sample->offered, &sample->network, error);
    if (status == TWL_OK && network_reference(network) == 0) {
        twl_network *thinned = sample->network;
        status = twl_network_renormalise(thinned, references, &sample->network, error);
        twl_network_free(thinned);
    }
    if (status == TWL_OK)
        status = uncross_pairs(&memory, sample, length, notes, error);
    arena_free(&memory);
    return status;
}

twl_status sample_drop_wires(cable_sample *sample, twl_error *error) {
    twl_network *wires = sample->network;
    const twl_status status =
        ends_to_modes(wires, NULL, &sample->layout, sample->layout.pairs, &sample->network, error);
    twl_network_free(wires);
    sample->layout = layout_of_pairs(sample->layout.pairs);
    sample->ohms *= 2;
    return status;
}
