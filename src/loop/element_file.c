#include "loop/element_file.h"

#include "base/file.h"
#include "loop/loop_read.h"
#include "network/end_modes.h"
#include "network/forms.h"
#include "network/resample.h"

typedef struct {
    const twl_network *file;
    const int *order; /* near ports, then far; NULL for the file's own order */
    bool single_ended;
    const cplx *s;      /* once prepared: decomposed, in the loop's modes, at each frequency */
    const double *lags; /* and each pair's phase lag there */
} loop_file;

loop_element *element_of_network(arena *memory, const twl_network *file, const int *order,
                                 bool single_ended) {
    loop_element *element = ARENA_NEW(memory, loop_element, 1);
    loop_file *data = ARENA_NEW(memory, loop_file, 1);
    if (!element || !data)
        return NULL;
    *data = (loop_file){.file = file, .order = order, .single_ended = single_ended};
    const int half = file->ports / 2;
    const mode_layout layout =
        single_ended ? layout_of_wires(half, half / 2, NULL) : layout_of_pairs(half);
    *element = (loop_element){.kind = &element_file,
                              .key = element_file.name,
                              .name = path_name(network_name(file)),
                              .layout = layout,
                              .width = layout.pairs,
                              .data = data};
    return element;
}

const int *read_port_order(reader *in, arena *memory, const setting *group, int ports) {
    const setting *ends[] = {read_list(in, group, "near"), read_list(in, group, "far")};
    int *order = ends[0] || ends[1] ? ARENA_NEW(memory, int, (size_t)ports) : NULL;
    bool used[MOST_PORTS] = {false};
    for (int end = 0; end < 2 && order; end++) {
        int *next = order + end * ports / 2;
        if (ends[end] && ends[end]->count != (size_t)ports / 2)
            reader_fail(in, ends[end], "%s lists %zu ports, but each end of the file has %d",
                        ends[end]->name, ends[end]->count, ports / 2);
        FOR_EACH_ITEM (item, ends[end]) {
            const int port = (int)read_whole(in, item, 1, ports) - 1;
            if (used[port])
                reader_fail(in, item, "port %d is named twice; each port is near or far", port + 1);
            if (!reader_ok(in))
                return NULL;
            used[port] = true;
            *next++ = port;
        }
    }
    for (int port = 0, at = ends[0] ? ports / 2 : 0; order && port < ports; port++)
        if (!used[port])
            order[at++] = port;
    return order;
}

static void read_file(loop_element *made, loop_reader *with, setting *group) {
    reader *in = with->in;
    const setting *name = setting_get(group, "touchstone");
    const twl_network *file = with->sources->find_network(with->sources->context, in, name);
    loop_file *data = made->data = ARENA_NEW(with->memory, loop_file, 1);
    if (!reader_has_memory(in, with->memory) || !file)
        return;
    made->name = name->text;
    data->file = file;
    with->has_file_of_pairs |=
        file->ports_are == PORTS_PAIRS && !setting_get(group, "differential");
    reader_adopt(in, name, check_two_ends(file, in->error));
    if (reader_ok(in))
        reader_adopt(in, name,
                     check_band(file, with->path->frequencies[0],
                                with->path->frequencies[with->path->points - 1], in->error));
    data->order = read_port_order(in, with->memory, group, file->ports);
    if (reader_ok(in) && in->notes)
        warn_of_no_through(file, data->order, in->notes);
}

/* The config decides, then the file itself, then the rest of the loop. */
static bool ports_are_pairs(loop_reader *with, const setting *group, loop_file *data) {
    const twl_network *file = data->file;
    const port_meaning stated =
        file->ports == 2 && file->ports_are == PORTS_WIRES ? PORTS_UNSTATED : file->ports_are;
    const bool usual = file->ports == 2 || (with->widest_cable && !with->has_wires);
    const bool implied =
        stated ? stated == PORTS_PAIRS : usual || (!with->widest_cable && with->has_file_of_pairs);
    const bool pairs = read_boolean(with->in, group, "differential", implied);
    if (stated && pairs != implied)
        reader_warn(with->in, group, "%s says that its ports are %s; leave differential out",
                    network_name(file), implied ? "pairs" : "single wires");
    if (implied != usual && !setting_get(group, "differential")) {
        const twl_network *view = network_as_stated(with->memory, file);
        data->file = reader_has_memory(with->in, with->memory) ? view : file;
    }
    return pairs;
}

/* Its ports may be wires or pairs as the loop's cables have them. Wires are paired as those of the
 * widest cable, if they are as many. */
static void shape(loop_element *made, loop_reader *with) {
    loop_file *data = made->data;
    const int half = data->file->ports / 2;
    const mode_layout *cables = with->widest_cable ? &with->widest_cable->layout : NULL;
    data->single_ended = !ports_are_pairs(with, made->group, data);
    if (!data->single_ended)
        made->layout = layout_of_pairs(half);
    else if (half == 1)
        reader_fail(
            with->in, made->group,
            "%s has one port at each end, which makes no pair of wires; leave differential out",
            made->key);
    else if (cables && !with->has_wires && half % 2 == 0)
        made->layout = layout_of_pairs(half / 2);
    else
        made->layout = cables && half == cables->wires && !made->on
                           ? *cables
                           : layout_of_wires(half, half / 2, NULL);

    const int pairs = made->on ? made->width : cables ? cables->pairs : 0;
    const bool meant =
        data->file->ports_are || (!made->on && setting_get(made->group, "differential"));
    if (pairs && !data->single_ended && half == 2 * pairs && !meant)
        reader_fail(with->in, made->group,
                    "%s (%s: %d pairs) does not fit the %d pair%s of %s (%s); if its ports are "
                    "single wires, add differential = false;",
                    made->key, made->name, half, pairs, pairs > 1 ? "s" : "",
                    made->on ? made->key : with->widest_cable->key,
                    made->on ? "on" : with->widest_cable->name);
}

/* Four ports on two pairs may be one pair of wires twice over, or two pairs. */
static void fit(loop_element *made, loop_reader *with) {
    const loop_file *data = made->data;
    if (data->single_ended && made->layout.pairs == 1 && made->width == 2 &&
        !data->file->ports_are && !setting_get(made->group, "differential"))
        reader_fail(with->in, made->group,
                    "%s has 2 ports at each end, and is on 2 pairs; add differential = true; if "
                    "each port is a pair, or false for a copy on each pair",
                    made->key);
}

/* The file in the loop's modes, near end first, at the loop's references. Common modes that the
 * loop does not have are left matched. */
static twl_status to_loop_modes(const loop_file *data, const mode_layout *layout,
                                twl_network **modal, twl_error *error) {
    const int ports = data->file->ports, half = ports / 2, modes = layout->modes;
    double references[MOST_PORTS];
    for (int i = 0; i < ports; i++)
        references[i] = data->single_ended ? WIRE_OHMS : PAIR_OHMS;
    twl_network *wires;
    TRY(twl_network_renormalise(data->file, references, &wires, error));
    const mode_layout own =
        layout->wires || !data->single_ended ? *layout : layout_of_wires(half, layout->pairs, NULL);
    const twl_status status = ends_to_modes(wires, data->order, &own, modes, modal, error);
    twl_network_free(wires);
    return status;
}

/* Resampled as modes, since each has its own delay, while a wire's entries beat between two. */
static twl_status prepare(loop_element *self, const loop *path, engine_kind engine, arena *memory,
                          note_list *notes, twl_error *error) {
    (void)engine;
    loop_file *data = self->data;
    const mode_layout *layout = &self->layout;
    const size_t points = path->points + path->extra;
    const double *frequencies = path->grid;
    const size_t modes = (size_t)layout->modes, pairs = (size_t)layout->pairs;
    cplx *s = ARENA_NEW(memory, cplx, 4 * points * modes * modes);
    double *lags = ARENA_NEW(memory, double, points *pairs);
    if (!s || !lags)
        return FAIL_MEMORY(error);
    twl_network *modal, *network;
    TRY(to_loop_modes(data, layout, &modal, error));
    for (size_t p = 0; p < pairs; p++)
        if (!add_phase_lags(modal, (modes + p) * 2 * modes + p, points, frequencies, lags + p,
                            pairs))
            notes_add(
                notes,
                "%s: its phase does not lead back to zero at 0 Hz, so the delay may be wrong; "
                "the frequency step must be under half of 1/delay, and the pairs not crossed",
                network_name(data->file));
    const twl_status status = resample_entries(modal, points, frequencies, &network, error);
    twl_network_free(modal);
    TRY(status);
    for (size_t point = 0; point < points; point++)
        split_matrix(network->ports, NULL, network_matrix(network, point),
                     s + 4 * point * modes * modes);
    notes_merge(notes, &network->notes);
    twl_network_free(network);
    data->s = s;
    data->lags = lags;
    return TWL_OK;
}

static const cplx *s_at(const void *context, size_t point, cplx *room, size_t size) {
    (void)room;
    return ((const loop_file *)context)->s + point * size;
}

static twl_status apply(const loop_element *self, const loop_work *work, running_s *s,
                        random_key key, twl_error *error) {
    (void)key;
    s->reciprocal = false;
    return running_append_points(work->pool, s, s_at, self->data, error);
}

static void add_lags(const loop_element *self, const loop *path, size_t k, cplx *spare,
                     double *lags) {
    (void)spare;
    (void)path;
    const size_t pairs = (size_t)self->layout.pairs;
    for (size_t p = 0; p < pairs; p++)
        lags[p] += ((const loop_file *)self->data)->lags[k * pairs + p];
}

static element_facts describe(const loop_element *self) {
    const twl_network *file = ((const loop_file *)self->data)->file;
    return (element_facts){
        .revision = file->revision, .stored = 1, .highest = file->frequencies[file->points - 1]};
}

const element_kind element_file = {.name = "touchstone",
                                   .keys = "near far differential",
                                   .read = read_file,
                                   .shape = shape,
                                   .fit = fit,
                                   .prepare = prepare,
                                   .apply = apply,
                                   .add_lags = add_lags,
                                   .describe = describe};
