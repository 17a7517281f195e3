#include "network/network.h"

#include "base/bounds.h"
#include "base/number.h"
#include "network/forms.h"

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

twl_status network_like(const twl_network *model, int ports, size_t points,
                        const double *frequencies, twl_network **network, twl_error *error) {
    TRY(network_new(ports, points, frequencies ? frequencies : model->frequencies, 0, network,
                    error));
    twl_network *made = *network;
    if (ports == model->ports)
        memcpy(made->references, model->references, (size_t)ports * sizeof(double));
    made->revision = model->revision;
    made->ports_are = model->ports_are;
    made->one_path = model->one_path;
    if (model->name)
        made->name = arena_text(&made->memory, model->name, strlen(model->name));
    return network_keep(TWL_OK, network, error);
}

twl_status network_copy(const twl_network *network, const char *name, twl_network **copy,
                        twl_error *error) {
    twl_network model = *network;
    model.name = name;
    TRY(network_like(&model, model.ports, model.points, NULL, copy, error));
    memcpy((*copy)->s, model.s, model.points * network_elements(&model) * sizeof(cplx));
    return TWL_OK;
}

twl_status network_keep(twl_status status, twl_network **network, twl_error *error) {
    if (status == TWL_OK && ((*network)->memory.failed || (*network)->notes.failed))
        status = FAIL_MEMORY(error);
    if (status != TWL_OK) {
        twl_network_free(*network);
        *network = NULL;
    }
    return status;
}

void twl_network_free(twl_network *network) {
    if (!network)
        return;
    twl_network_free(network->uncorrected);
    notes_free(&network->notes);
    arena_free(&network->memory);
}

twl_network *network_view(arena *memory, const twl_network *network) {
    twl_network *view = ARENA_NEW(memory, twl_network, 1);
    if (view) {
        *view = *network;
        view->memory = (arena){0};
    }
    return view;
}

twl_network *network_as_stated(arena *memory, const twl_network *network) {
    twl_network *view = network_view(memory, network);
    if (view)
        view->revision = random_branch((random_key){view->revision, 0}, view->ports_are).a | 1;
    return view;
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

const char *twl_network_warning(const twl_network *network, size_t index) {
    return notes_get(&network->notes, index);
}

random_key network_hash(const twl_network *network, random_key hash) {
    if (network->uncorrected)
        network = network->uncorrected;
    hash = random_branch_bytes(hash, network->frequencies, network->points * sizeof(double));
    hash = random_branch_bytes(hash, network->references, (size_t)network->ports * sizeof(double));
    return random_branch_bytes(hash, network->s,
                               network->points * network_elements(network) * sizeof(cplx));
}

double network_reference(const twl_network *network) {
    for (int i = 1; i < network->ports; i++)
        if (network->references[i] != network->references[0])
            return 0;
    return network->references[0];
}

twl_status network_lacks(const twl_network *network, size_t point, const char *what,
                         twl_error *error) {
    return FAIL(error, TWL_SINGULAR, "%s has no %s at %s", network_name(network), what,
                si_label(network->frequencies[point], "Hz").text);
}

twl_status network_lacks_form(const twl_network *network, size_t point, twl_form form,
                              twl_error *error) {
    static const char *const causes[] = {
        "it would oscillate", "it is a through, an open or a series element there",
        "it is a through, a short or a shunt element there", "some signal does not get through",
        "some signal does not get through"};
    return FAIL(error, TWL_SINGULAR, "%s has no %c matrix at %s, since %s%s", network_name(network),
                form_letter(form), si_label(network->frequencies[point], "Hz").text, causes[form],
                form == TWL_S ? "" : "; use S");
}

twl_status check_form(int ports, twl_form form, twl_error *error) {
    if (ports < 1 || ports > MOST_PORTS)
        return FAIL(error, TWL_INVALID, "there are %d ports; the limits are 1 and %d", ports,
                    MOST_PORTS);
    if ((unsigned)form > TWL_A)
        return FAIL(error, TWL_INVALID, "unknown form %d", (int)form);
    if (form >= TWL_T && ports % 2)
        return FAIL(error, TWL_INVALID,
                    "%c needs as many far ports as near ones, but there are %d in all",
                    form_letter(form), ports);
    return TWL_OK;
}

twl_status check_measured(const twl_network *network, twl_error *error) {
    if (network->one_path)
        return FAIL(error, TWL_INVALID,
                    "%s: the reverse direction was not measured, and this cannot be known without "
                    "it; measure from both ends",
                    network_name(network));
    return TWL_OK;
}

twl_status check_two_ends(const twl_network *network, twl_error *error) {
    if (network->ports % 2)
        return FAIL(error, TWL_INVALID,
                    "%s has %d port%s; this needs as many far ports as near ones",
                    network_name(network), network->ports, network->ports > 1 ? "s" : "");
    return check_measured(network, error);
}

twl_status check_references(int ports, const double *references, twl_error *error) {
    for (int i = 0; i < ports; i++)
        if (!(references[i] >= 1e-30 && references[i] <= 1e30))
            return FAIL(error, TWL_INVALID,
                        "a reference is %g ohm; it must be above zero and finite", references[i]);
    return TWL_OK;
}

twl_status check_frequencies(size_t points, const double *frequencies, twl_error *error) {
    if (points < 1 || points > MOST_FREQUENCIES)
        return FAIL(error, TWL_INVALID, "there are %zu frequencies; the limits are 1 and %d",
                    points, MOST_FREQUENCIES);
    for (size_t i = 0; i < points; i++)
        if (!(frequencies[i] >= (i ? frequencies[i - 1] : 0)) || isinf(frequencies[i]))
            return FAIL(
                error, TWL_INVALID,
                "frequency %zu is %g Hz; they must be finite, start at 0 or above, and never fall",
                i, frequencies[i]);
    return TWL_OK;
}

twl_status check_port_list(int ports, int count, const int *list, twl_error *error) {
    bool used[MOST_PORTS] = {false};
    if (count < 0 || count > ports)
        return FAIL(error, TWL_INVALID, "%d ports are listed, but there are %d", count, ports);
    for (int i = 0; i < count; i++) {
        if (list[i] < 0 || list[i] >= ports || used[list[i]])
            return FAIL(error, TWL_INVALID,
                        "entry %d of the port list is repeated, or is not one of the %d ports",
                        i + 1, ports);
        used[list[i]] = true;
    }
    return TWL_OK;
}
