#include "study/measured.h"

#include "analysis/dsl/resampled_rates.h"
#include "base/file.h"
#include "base/number.h"
#include "config/read_dsl.h"
#include "loop/element_file.h"
#include "network/resample.h"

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

void read_measured_dsl(reader *in, source_cache *cache, const twl_network *file, study_case *made) {
    setting *group = setting_get(made->config, "dsl");
    if (!group || !reader_ok(in))
        return;
    if (group->kind != SETTING_GROUP) {
        const setting name = *group;
        setting_assign(&made->memory, group, &(setting){.kind = SETTING_GROUP, .from = name.from});
        setting *profile = setting_add(&made->memory, group, "profile", name.kind, name.from);
        if (profile)
            setting_assign(&made->memory, profile, &name);
    }
    made->dsl =
        reader_has_memory(in, &made->memory) ? read_dsl(in, cache, &made->memory, group) : NULL;
    if (!made->dsl || !reader_ok(in))
        return;
    double band[2];
    band_sent(made->dsl, band);
    if (!band_covers(file, band[0], band[1]))
        reader_fail(
            in, group,
            "the profile sends from %s to %s, but %s has only %s to %s; measure that band, "
            "or leave tones out with --dsl '{ profile = ...; start = ...; notches = ...; }'",
            si_label(band[0], "Hz").text, si_label(band[1], "Hz").text, network_name(file),
            si_label(file->frequencies[0], "Hz").text,
            si_label(file->frequencies[file->points - 1], "Hz").text);
}
