/* Resampling a network whose ports may be the wires of pairs. Each mode of a pair has one delay,
 * while a wire's entries beat between two. But ports that are pairs already must not be mixed, or
 * their weak crosstalk would drown. A file seldom says which it has, so the smoother basis wins. */
#include "network/end_modes.h"
#include "network/resample.h"

#define CLEARLY_SMOOTHER 0.7

/* Of the entries within each pair. Pair p has the ports p·step and p·step + apart at each end. */
static double pair_roughness(const twl_network *network, size_t step, size_t apart) {
    const size_t ports = (size_t)network->ports, half = ports / 2;
    double sum = 0;
    for (size_t p = 0; p < half / 2; p++) {
        const size_t first = p * step,
                     own[] = {first, first + apart, half + first, half + first + apart};
        for (size_t i = 0; i < 16; i++)
            sum += entry_roughness(network, own[i / 4] * ports + own[i % 4]);
    }
    return sum;
}

static twl_status resample_as_modes(const twl_network *modal, const mode_layout *layout,
                                    size_t points, const double *frequencies, twl_network **wires,
                                    twl_error *error) {
    twl_network *resampled;
    TRY(resample_entries(modal, points, frequencies, &resampled, error));
    const twl_status status = ends_to_wires(resampled, layout, wires, error);
    if (status == TWL_OK)
        notes_merge(&(*wires)->notes, &resampled->notes);
    twl_network_free(resampled);
    return network_keep(status, wires, error);
}

twl_status twl_network_resample(const twl_network *network, size_t points,
                                const double *frequencies, twl_network **result, twl_error *error) {
    *result = NULL;
    const int half = network->ports / 2;
    if (network->ports % 2 || half < 2)
        return resample_entries(network, points, frequencies, result, error);
    const mode_layout layout = layout_of_consecutive(half);
    twl_network *modal;
    TRY(ends_to_modes(network, NULL, &layout, half, &modal, error));
    const twl_status status =
        pair_roughness(modal, 1, (size_t)layout.pairs) <
                CLEARLY_SMOOTHER * pair_roughness(network, 2, 1)
            ? resample_as_modes(modal, &layout, points, frequencies, result, error)
            : resample_entries(network, points, frequencies, result, error);
    twl_network_free(modal);
    return status;
}
