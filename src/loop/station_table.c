#include "loop/station_table.h"

#include "loop/station_probes.h"

#define NO_IMPEDANCE 1e-13 /* of PAIR_OHMS: the round-off of a short */
#define NO_SHARE 1e-7      /* in a trapped mode, of which a station that is cut off has about 1 */

station_column station_column_at(const loop *path, size_t column) {
    const size_t count = path->station_count;
    if (column < count)
        return (station_column){column, column};
    const size_t fed = (column - count) / (count - 1), other = (column - count) % (count - 1);
    return (station_column){fed, other + (other >= fed)};
}

station_label station_column_name(const loop *path, size_t column) {
    const station_column at = station_column_at(path, column);
    station_label name;
    if (at.fed == at.seen)
        format_text(name.text, sizeof name.text, "z_%s_ohm", path->stations[at.fed]->name);
    else
        format_text(name.text, sizeof name.text, "loss_%s_%s_db", path->stations[at.seen]->name,
                    path->stations[at.fed]->name);
    return name;
}

station_label station_column_title(const loop *path, size_t column) {
    const station_column at = station_column_at(path, column);
    station_label title;
    format_text(title.text, sizeof title.text, "%s to %s", path->stations[at.fed]->name,
                path->stations[at.seen]->name);
    return title;
}

/* In ohms. */
static double impedance_at(cplx z, cplx unbounded) {
    if (cabs(unbounded) > NO_SHARE)
        return INFINITY;
    return cabs(z) < NO_IMPEDANCE ? 0 : PAIR_OHMS * cabs(z);
}

/* A station that is shorted exchanges no signal with any other. One that is cut off does so only
 * with those that are cut off with it. */
void station_row(const loop *path, const station_probes *probes, size_t k, double *row) {
    const size_t count = path->station_count;
    const cplx *z = probes->z + k * count * count,
               *unbounded = probes->unbounded + k * count * count;
    for (size_t i = 0; i < count; i++)
        row[i] = impedance_at(z[i * (count + 1)], unbounded[i * (count + 1)]);
    for (size_t column = count; column < count * count; column++) {
        const station_column at = station_column_at(path, column);
        const size_t own = at.fed * (count + 1), across = at.seen * count + at.fed;
        const bool cut_off = isinf(row[at.fed]), apart = cut_off != (row[at.seen] == INFINITY);
        const cplx *voltages = cut_off ? unbounded : z;
        if (row[at.fed] == 0 || row[at.seen] == 0 || apart ||
            (cut_off && cabs(voltages[across]) <= NO_SHARE))
            row[column] = INFINITY;
        else
            row[column] = 20 * (log10(cabs(voltages[own])) - log10(cabs(voltages[across])));
    }
}
