/* Operations on a network's ports: order, references, loads and modes. */
#include "network/forms.h"
#include "network/modes.h"
#include "network/network.h"

#include <string.h>

static twl_status select_ports(const twl_network *network, int count, const int *order,
                               twl_network **result, twl_error *error) {
    TRY(network_like(network, count, network->points, NULL, result, error));
    for (int i = 0; i < count; i++)
        (*result)->references[i] = network->references[order[i]];
    cplx *out = (*result)->s;
    for (size_t point = 0; point < network->points; point++)
        for (int i = 0; i < count; i++)
            for (int j = 0; j < count; j++)
                *out++ = network_matrix(network, point)[order[i] * network->ports + order[j]];
    return TWL_OK;
}

twl_status twl_network_reorder(const twl_network *network, const int *order, twl_network **result,
                               twl_error *error) {
    *result = NULL;
    TRY(check_port_list(network->ports, network->ports, order, error));
    TRY(select_ports(network, network->ports, order, result, error));
    if (network->uncorrected)
        TRY(network_keep(select_ports(network->uncorrected, network->ports, order,
                                      &(*result)->uncorrected, error),
                         result, error));
    if (network->ports % 2 == 0)
        warn_of_no_through(network, order, &(*result)->notes);
    return network_keep(TWL_OK, result, error);
}

twl_status twl_network_reverse(const twl_network *network, twl_network **result, twl_error *error) {
    *result = NULL;
    TRY(check_two_ends(network, error));
    int order[MOST_PORTS];
    for (int i = 0; i < network->ports; i++)
        order[i] = (i + network->ports / 2) % network->ports;
    return select_ports(network, network->ports, order, result, error);
}

static twl_status reflect_all(const twl_network *network, const cplx *reflections,
                              const cplx *throughs, twl_network **result, twl_error *error) {
    const bool changed = largest_magnitude(reflections, (size_t)network->ports) > 0;
    if (changed)
        TRY(check_measured(network, error));
    TRY(network_like(network, network->ports, network->points, NULL, result, error));
    memcpy((*result)->s, network->s, network->points * network_elements(network) * sizeof(cplx));
    converter with;
    twl_status status = converter_open(&with, network->ports, error);
    for (size_t point = 0; changed && status == TWL_OK && point < network->points; point++)
        if (!converter_reflect(&with, network_matrix(*result, point), reflections, throughs))
            status =
                network_lacks(network, point, "finite response between these impedances", error);
    converter_close(&with);
    return network_keep(status, result, error);
}

twl_status twl_network_renormalise(const twl_network *network, const double *references,
                                   twl_network **result, twl_error *error) {
    *result = NULL;
    TRY(check_references(network->ports, references, error));
    cplx reflections[MOST_PORTS], throughs[MOST_PORTS];
    for (int i = 0; i < network->ports; i++) {
        const double sum = references[i] + network->references[i];
        reflections[i] = (references[i] - network->references[i]) / sum;
        throughs[i] = 2 * sqrt(references[i] * network->references[i]) / sum;
    }
    TRY(reflect_all(network, reflections, throughs, result, error));
    memcpy((*result)->references, references, (size_t)network->ports * sizeof(double));
    return TWL_OK;
}

twl_status twl_network_terminate(const twl_network *network, int count, const int *ports,
                                 const double *impedances, twl_network **result, twl_error *error) {
    *result = NULL;
    TRY(check_port_list(network->ports, count, ports, error));
    if (count == network->ports)
        return FAIL(error, TWL_INVALID, "ending every port leaves no network; keep at least one");
    cplx reflections[MOST_PORTS] = {0}, throughs[MOST_PORTS];
    for (int i = 0; i < network->ports; i++)
        throughs[i] = 1;
    for (int i = 0; i < count; i++) {
        const cplx load = CMPLX(impedances[2 * i], impedances[2 * i + 1]);
        const double reference = network->references[ports[i]];
        reflections[ports[i]] = isinf(creal(load)) ? 1 : (load - reference) / (load + reference);
        throughs[ports[i]] = 0;
    }
    int kept[MOST_PORTS] = {0}, remaining = 0;
    for (int i = 0; i < network->ports; i++)
        if (throughs[i] != 0)
            kept[remaining++] = i;
    twl_network *ended;
    TRY(reflect_all(network, reflections, throughs, &ended, error));
    const twl_status status = select_ports(ended, remaining, kept, result, error);
    twl_network_free(ended);
    return status;
}

static twl_status mode_references(const mode_layout *layout, bool to_modes, const double *in,
                                  double *out, twl_error *error) {
    for (int i = 2 * layout->pairs; i < layout->modes; i++)
        out[to_modes ? i : layout->order[i]] = in[to_modes ? layout->order[i] : i];
    for (int pair = 0; pair < layout->pairs; pair++) {
        const int plus = layout->order[2 * pair], minus = layout->order[2 * pair + 1],
                  common = layout->pairs + pair;
        const double first = to_modes ? in[plus] : in[pair] / 2,
                     second = to_modes ? in[minus] : in[common] * 2;
        if (first != second)
            return FAIL(error, TWL_INVALID,
                        "the references of pair %d are not %s; renormalise first", pair + 1,
                        to_modes ? "equal" : "2R and R/2");
        out[to_modes ? pair : plus] = to_modes ? 2 * first : first;
        out[to_modes ? common : minus] = to_modes ? first / 2 : first;
    }
    return TWL_OK;
}

static twl_status change_modes(const twl_network *network, int pairs, const int *ports,
                               bool to_modes, twl_network **result, twl_error *error) {
    *result = NULL;
    TRY(check_port_list(network->ports, pairs < 0 || pairs > MOST_PORTS ? pairs : 2 * pairs, ports,
                        error));
    const mode_layout layout = layout_of_wires(network->ports, pairs, ports);
    TRY(network_like(network, network->ports, network->points, NULL, result, error));
    (*result)->ports_are = PORTS_UNSTATED;
    for (size_t point = 0; point < network->points; point++)
        (to_modes ? wires_to_modes : modes_to_wires)(&layout, network_matrix(*result, point),
                                                     network_matrix(network, point));
    return network_keep(
        mode_references(&layout, to_modes, network->references, (*result)->references, error),
        result, error);
}

twl_status twl_network_to_modes(const twl_network *network, int pairs, const int *ports,
                                twl_network **result, twl_error *error) {
    return change_modes(network, pairs, ports, true, result, error);
}

twl_status twl_network_from_modes(const twl_network *network, int pairs, const int *ports,
                                  twl_network **result, twl_error *error) {
    return change_modes(network, pairs, ports, false, result, error);
}
