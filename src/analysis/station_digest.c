#include "analysis/station_digest.h"

#define TIE_DB 1e-9 /* the two ways along a symmetric bus differ by round-off */

void station_loss_merge(station_loss *worst, station_loss other) {
    if (other.loss > worst->loss + TIE_DB)
        *worst = other;
}

station_loss worst_station_loss(const loop *path, const loop_solution *solution) {
    const size_t width = station_columns(path);
    station_loss worst = {-INFINITY, path->frequencies[0], path->station_count, 0};
    for (size_t point = 0; point < path->points; point++)
        for (size_t column = path->station_count; column < width; column++)
            station_loss_merge(&worst, (station_loss){solution->stations[point * width + column],
                                                      path->frequencies[point], column, 0});
    return worst;
}

void digest_stations(station_digest *made, const loop *path, const loop_solution *solution) {
    const size_t width = station_columns(path);
    const frequency_axis axis = axis_of_sweep(path->frequencies, path->points);
    *made = (station_digest){.worst = worst_station_loss(path, solution)};
    made->drawn_column = made->worst.column;
    for (size_t point = 0; point < path->points; point++) {
        const double f = path->frequencies[point], *row = solution->stations + point * width;
        const size_t bin = axis_bin(&axis, f);
        trace_add(&made->drawn, bin, f, row[made->drawn_column]);
        for (size_t column = path->station_count; column < width; column++)
            trace_add(&made->all, bin, f, row[column]);
    }
}
