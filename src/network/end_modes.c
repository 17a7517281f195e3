#include "network/end_modes.h"

#include "network/forms.h"

typedef void basis_change(const mode_layout *layout, cplx *out, const cplx *in);

static twl_status change_ends(const twl_network *network, const int *order, basis_change *change,
                              const mode_layout *layout, int kept, twl_network **result,
                              twl_error *error) {
    const int ports = network->ports, half = ports / 2;
    arena memory = {0};
    cplx *quadrants = ARENA_NEW(&memory, cplx, 2 * network_elements(network));
    *result = NULL;
    const twl_status status =
        quadrants ? network_like(network, 2 * kept, network->points, NULL, result, error)
                  : FAIL_MEMORY(error);
    for (size_t point = 0; status == TWL_OK && point < network->points; point++) {
        cplx *changed = quadrants + network_elements(network),
             *out = network_matrix(*result, point);
        split_matrix(ports, order, network_matrix(network, point), quadrants);
        for (int which = 0; which < 4; which++) {
            change(layout, changed, quadrants + which * half * half);
            for (int i = 0; i < kept * kept; i++)
                out[(which / 2 * kept + i / kept) * 2 * kept + which % 2 * kept + i % kept] =
                    changed[i / kept * half + i % kept];
        }
    }
    arena_free(&memory);
    return status;
}

twl_status ends_to_modes(const twl_network *wires, const int *order, const mode_layout *layout,
                         int kept, twl_network **modal, twl_error *error) {
    return change_ends(wires, order, wires_to_modes, layout, kept, modal, error);
}

twl_status ends_to_wires(const twl_network *modal, const mode_layout *layout, twl_network **wires,
                         twl_error *error) {
    return change_ends(modal, NULL, modes_to_wires, layout, modal->ports / 2, wires, error);
}
