#include "study/measured.h"

#include "base/file.h"
#include "loop/element_file.h"

twl_status measured_case(const twl_network *network, bool differential, study_case *made,
                         note_list *notes, twl_error *error) {
    made->title = path_name(network_name(network));
    made->realisations = made->seed = 1;
    const int half = network->ports / 2;
    const bool stated_pairs = !differential && half > 1 && network->ports_are == PORTS_PAIRS;
    twl_network *view = (stated_pairs ? network_as_stated : network_view)(&made->memory, network);
    if (!view)
        return FAIL_MEMORY(error);
    /* Between the ends that it was measured with, a one-path file's forward results are whole. */
    view->one_path &= network_reference(network) == 0;
    network = view;
    TRY(check_two_ends(network, error));
    const bool single_ended = !differential && half > 1 && !stated_pairs;
    if (differential && half > 1 && network->ports_are == PORTS_WIRES)
        notes_add(notes, "%s: it says that its ports are single wires; leave out --differential",
                  network_name(network));
    if (single_ended && half % 2)
        notes_add(notes,
                  "%s: each end has %d ports, so the last is taken as a wire in no pair; if each "
                  "port is a pair, add --differential",
                  network_name(network), half);
    double ohms = network_reference(network);
    if (single_ended && ohms >= PAIR_OHMS && !network->ports_are)
        notes_add(notes,
                  "%s: its ports are taken as single wires, but their reference is %g ohm; if each "
                  "port is a pair, add --differential",
                  network_name(network), ohms);
    if (ohms == 0) {
        ohms = single_ended ? WIRE_OHMS : PAIR_OHMS;
        notes_add(notes, "%s: its references differ, so losses are given between 100 ohm ends",
                  network_name(network));
    }
    loop_element *element = element_of_network(&made->memory, network, NULL, single_ended);

    setting *file = setting_add(&made->memory, made->config, "touchstone", SETTING_TEXT,
                                (origin){network_name(network), 0});
    if (!element || !file)
        return FAIL_MEMORY(error);
    file->text = network_name(network);
    const termination end = {single_ended ? 2 * ohms : ohms, ohms / 2};
    made->path = (loop){.layout = element->layout,
                        .far_layout = element->layout,
                        .first = element,
                        .elements = &made->path.first,
                        .count = 1,
                        .ends = {end, end},
                        .frequencies = network->frequencies,
                        .points = network->points};
    return TWL_OK;
}
