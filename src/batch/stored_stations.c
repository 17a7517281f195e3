#include "batch/stored_stations.h"

json_t *json_of_trace(const trace *curve) {
    polyline line;
    trace_line(curve, &line);
    json_t *points = json_array();
    for (size_t i = 0; i < line.count; i++)
        json_push(&points, json_pack("[f, f]", line.f[i], line.y[i]));
    return points;
}

static double number_at(const json_t *list, size_t index) {
    return extended_of_json(json_array_get(list, index));
}

void read_trace(trace *curve, const frequency_axis *axis, const json_t *points) {
    for (size_t i = 0; i < json_array_size(points); i++) {
        const json_t *point = json_array_get(points, i);
        trace_add(curve, axis_bin(axis, number_at(point, 0)), number_at(point, 0),
                  number_at(point, 1));
    }
}

void store_stations(json_t **trailer, const loop *path, const loop_solution *solution,
                    size_t realisation) {
    if (!has_station_pairs(path))
        return;
    station_digest found;
    digest_stations(&found, path, solution);
    json_put(trailer, "worst_stations",
             json_pack("[o, f, I]", json_extended(found.worst.loss), found.worst.frequency,
                       (json_int_t)found.worst.column));
    if (realisation == 0)
        json_put(trailer, "station_curves",
                 json_pack("[o, o]", json_of_trace(&found.drawn), json_of_trace(&found.all)));
}

void merge_stored_stations(digest *found, const json_t *trailer, size_t realisation) {
    const json_t *worst = json_object_get(trailer, "worst_stations"),
                 *curves = json_object_get(trailer, "station_curves");
    if (!worst)
        return;
    station_digest *all = &found->stations;
    const station_loss own = {number_at(worst, 0), number_at(worst, 1), (size_t)number_at(worst, 2),
                              realisation};
    if (realisation == 0) {
        *all = (station_digest){.worst = own, .drawn_column = own.column};
        read_trace(&all->drawn, &found->axis, json_array_get(curves, 0));
        read_trace(&all->all, &found->axis, json_array_get(curves, 1));
    }
    station_loss_merge(&all->worst, own);
}
