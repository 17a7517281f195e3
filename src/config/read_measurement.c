#include "config/read_measurement.h"

#include "base/number.h"
#include "loop/element_file.h"
#include "network/resample.h"

measurement *read_measurement(reader *in, source_cache *cache, arena *memory,
                              const setting *group) {
    if (group && group->kind == SETTING_TEXT)
        reader_fail(in, group, "measurement is a group; write { touchstone = \"%s\"; }",
                    group->text);
    if (!group || !read_keys(in, group, "touchstone near far differential"))
        return NULL;
    const setting *name = read_required(in, group, "touchstone");
    const twl_network *file = name ? source_network(cache, in, name) : NULL;
    measurement *made = ARENA_NEW(memory, measurement, 1);
    if (!reader_has_memory(in, memory) || !file)
        return NULL;
    reader_adopt(in, name, check_two_ends(file, in->error));
    if (reader_ok(in))
        *made =
            (measurement){.file = file, .order = read_port_order(in, memory, group, file->ports)};
    return reader_has_memory(in, memory) ? made : NULL;
}

/* The config decides, then the file itself, then the number of ports. */
static bool ports_are_pairs(reader *in, const setting *group, const twl_network *file, int pairs) {
    const port_meaning stated = file->ports == 2 ? PORTS_UNSTATED : file->ports_are;
    const bool implied = stated ? stated == PORTS_PAIRS : file->ports == 2 * pairs;
    const bool chosen = read_boolean(in, group, "differential", implied);
    const double ohms = network_reference(file);
    if (stated && chosen != implied)
        reader_warn(in, group, "%s says that its ports are %s; leave differential out",
                    network_name(file), implied ? "pairs" : "single wires");
    if (!stated && implied && pairs > 1 && ohms == WIRE_OHMS && !setting_get(group, "differential"))
        reader_warn(in, group,
                    "the ports of %s are taken as the loop's %d pairs, but their reference is "
                    "%g ohm, as for single wires; if each is a pair, add differential = true;",
                    network_name(file), pairs, ohms);
    return chosen;
}

static void check_ports(reader *in, const setting *group, const loop *path, const measurement *of) {
    const int half = of->file->ports / 2, pairs = path->layout.pairs,
              wires = 2 * pairs + (path->layout.lone ? 0 : lone_wires(&path->layout));
    if (of->single_ended ? half == wires || half == 2 * pairs : half == pairs)
        return;
    const bool other_way = of->single_ended ? half == pairs : half == wires || half == 2 * pairs;
    reader_fail(in, group,
                "%s has %d ports%s, but the loop has %d pair%s; its measurement needs %d ports "
                "that are pairs, or %d that are single wires",
                network_name(of->file), 2 * half,
                !other_way         ? ""
                : of->single_ended ? " that are said to be single wires"
                                   : " that are said to be pairs",
                pairs, pairs > 1 ? "s" : "", 2 * pairs, 2 * wires);
}

/* A file of all the loop's wires has them in the loop's order, however each end pairs them. */
static const int *order_by_pair(arena *memory, const loop *path, const measurement *of) {
    const int half = of->file->ports / 2;
    int *order = ARENA_NEW(memory, int, 2 * (size_t)half);
    for (int i = 0; order && i < 2 * half; i++) {
        const mode_layout *end = i < half ? &path->layout : &path->far_layout;
        const int at =
            of->single_ended && end->wires == half ? i / half * half + end->order[i % half] : i;
        order[i] = of->order ? of->order[at] : at;
    }
    return order;
}

static void find_common_band(reader *in, const setting *group, const loop *path, measurement *of) {
    const double *f = path->frequencies, *own = of->file->frequencies;
    for (size_t k = 0; k < path->points; k++)
        if (band_covers(of->file, f[k], f[k]) && !of->points++)
            of->first = k;
    if (!of->points)
        reader_fail(in, group,
                    "%s covers %s to %s, and no frequency of the sweep (%s to %s) lies in that "
                    "band; change the sweep, or leave it out to use the measurement's frequencies",
                    network_name(of->file), si_label(own[0], "Hz").text,
                    si_label(own[of->file->points - 1], "Hz").text, si_label(f[0], "Hz").text,
                    si_label(f[path->points - 1], "Hz").text);
}

void match_measurement(reader *in, arena *memory, const setting *group, const loop *path,
                       measurement *made) {
    made->single_ended = !ports_are_pairs(in, group, made->file, path->layout.pairs);
    check_ports(in, group, path, made);
    find_common_band(in, group, path, made);
    if (reader_ok(in))
        made->order = order_by_pair(memory, path, made);
    if (reader_has_memory(in, memory) && in->notes)
        warn_of_no_through(made->file, made->order, in->notes);
}
