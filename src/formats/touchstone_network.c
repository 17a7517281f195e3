/* From the numbers of a Touchstone file to single-ended S at real references. */
#include "formats/touchstone_file.h"

#include "base/number.h"
#include "network/forms.h"
#include "network/modes.h"
#include "network/traits.h"

#include <string.h>

/* Exact at every multiple of 90 degrees. */
static cplx from_polar(double magnitude, double degrees) {
    int quadrant;
    const cplx unit = turn_by(remquo(degrees, 90, &quadrant) * (PI / 180));
    const double c = magnitude * creal(unit), s = magnitude * cimag(unit);
    const cplx turned[] = {CMPLX(c, s), CMPLX(-s, c), CMPLX(-c, -s), CMPLX(s, -c)};
    return turned[quadrant & 3];
}

static const double *take_matrix(const touchstone_file *file, const double *values, cplx *matrix) {
    const int n = file->ports;
    const bool by_columns = n == 2 && file->by_columns != 0;
    for (int i = 0; i < n; i++)
        for (int j = file->triangle == 'u' ? i : 0; j < (file->triangle == 'l' ? i + 1 : n);
             j++, values += 2) {
            cplx value = CMPLX(values[0], values[1]);
            if (file->notation != TWL_RI)
                value = from_polar(file->notation == TWL_DB ? pow(10, values[0] / 20) : values[0],
                                   values[1]);
            matrix[by_columns ? j * n + i : i * n + j] = value;
            if (file->triangle)
                matrix[by_columns ? i * n + j : j * n + i] = value;
        }
    return values;
}

/* The references of a point: from its comment, which lists them or their whole matrix, or else from
 * the header. */
static cplx port_impedance(const touchstone_file *file, size_t point, int port) {
    if (!file->impedance_comments)
        return file->references[port];
    const size_t each =
        file->impedances.length / sizeof(cplx) / max_size(file->impedance_comments, 1);
    return ((const cplx *)file->impedances
                .data)[point * each +
                       (size_t)port * (each == (size_t)file->ports ? 1 : (size_t)file->ports + 1)];
}

static twl_status settle_references(touchstone_file *file, twl_network *network, bool *varying) {
    const size_t n = (size_t)file->ports, listed = file->impedances.length / sizeof(cplx);
    if (file->reference_count > 1 && file->reference_count != file->ports)
        return TOUCHSTONE_FAIL(
            file, "the header gives %d references for %d ports; give one, or one for each",
            file->reference_count, file->ports);
    for (int i = file->reference_count; i < file->ports; i++)
        file->references[i] = file->reference_count ? file->references[0] : WIRE_OHMS;
    const bool usable = file->parameter == 's' && !file->mode_count &&
                        file->impedance_comments == network->points &&
                        (listed == n * network->points || listed == n * n * network->points);
    if (file->bare_r_line && !file->reference_count && !usable) {
        file->line = file->bare_r_line;
        return TOUCHSTONE_FAIL(file, "R has no resistance after it, and no Port Impedance comments "
                                     "give one at each frequency; write R 50");
    }
    if (file->impedance_comments && !usable) {
        notes_add(&file->notes,
                  "%s: its Port Impedance comments do not fit its data and are ignored, so check "
                  "the references",
                  file->name);
        file->impedance_comments = 0;
    }
    for (int port = 0; port < file->ports; port++) {
        const cplx first = port_impedance(file, 0, port);
        bool steady = cimag(first) == 0 && creal(first) >= 1e-30 && creal(first) <= 1e30;
        for (size_t point = 1; point < network->points; point++)
            steady &= port_impedance(file, point, port) == first;
        network->references[port] = steady ? creal(first) : WIRE_OHMS;
        *varying |= !steady;
    }
    if (*varying && (file->parameter != 's' || file->mode_count))
        return TOUCHSTONE_FAIL(file, "complex references are read with single-ended S data only; "
                                     "renormalise the file to real ones");
    if (*varying)
        notes_add(
            &file->notes,
            "%s: references that are complex or vary with frequency were renormalised to 50 ohm",
            file->name);
    return TWL_OK;
}

/* Power waves (Kurokawa) and pseudo-waves (Marks and Williams) are first made travelling waves,
 * which HFSS uses, and for which the rule for real references holds unchanged. */
static bool make_references_real(const touchstone_file *file, converter *with,
                                 const twl_network *network, size_t point) {
    const int n = file->ports;
    const char waves = (char)(file->waves ? file->waves : file->impedance_comments ? 't' : 'p');
    cplx reflections[MOST_PORTS], throughs[MOST_PORTS], scales[MOST_PORTS],
        *s = network_matrix(network, point);
    for (int i = 0; i < n; i++) {
        const cplx z = port_impedance(file, point, i);
        const double r = network->references[i];
        reflections[i] = (r - z) / (r + z);
        throughs[i] = 2 * sqrt(r) * csqrt(z) / (r + z);
        scales[i] = waves == 'p' ? sqrt(creal(z)) / csqrt(z) : cabs(z) / sqrt(creal(z)) / csqrt(z);
    }
    for (int i = 0; i < n && waves != 't'; i++)
        for (int j = 0; j < n; j++) {
            const cplx square = waves == 'p' ? scales[i] * scales[i] : 1;
            s[i * n + j] =
                (s[i * n + j] * scales[i] / scales[j] - (i == j) * (1 - square)) / square;
        }
    return converter_reflect(with, s, reflections, throughs);
}

/* Finds where each of the file's modes stands in our mixed-mode basis. */
static twl_status place_modes(touchstone_file *file, const double *references, mode_layout *layout,
                              int *places, double *ohms) {
    int paired[MOST_PORTS] = {0}, pairs = 0;
    for (int i = 0; i < file->mode_count && 2 * pairs + 2 <= file->ports; i++)
        if (file->modes[i].kind == 'd') {
            paired[2 * pairs] = file->modes[i].first;
            paired[2 * pairs++ + 1] = file->modes[i].second;
        }
    bool valid = file->mode_count == file->ports &&
                 check_port_list(file->ports, 2 * pairs, paired, NULL) == TWL_OK;
    *layout = layout_of_wires(file->ports, valid ? pairs : 0, paired);
    for (int i = 0; valid && i < file->ports; i++) {
        const mode_port mode = file->modes[i];
        int at = 0;
        while (layout->order[at] != mode.first)
            at++;
        places[i] = mode.kind == 's' ? at : at / 2 + (mode.kind == 'c') * pairs;
        ohms[i] = references[mode.first] * (mode.kind == 's' ? 1 : mode.kind == 'd' ? 2 : 0.5);
        valid = mode.kind == 's' ? at >= 2 * pairs
                                 : at < 2 * pairs && layout->order[at ^ 1] == mode.second &&
                                       references[mode.first] == references[mode.second];
    }
    if (!valid || check_port_list(file->ports, file->ports, places, NULL) != TWL_OK)
        return TOUCHSTONE_FAIL(file, "[Mixed-Mode Order] is incomplete; each port needs an S "
                                     "entry, or a D and a C with a port of the same reference");
    return TWL_OK;
}

/* Whether an entry of the file's matrix holds a measurement at any frequency. */
static bool is_filled(const void *source, size_t points, int row, int column) {
    const touchstone_file *file = source;
    const int n = file->ports;
    const double *value =
        (const double *)file->values.data +
        2 * (n == 2 && file->by_columns != 0 ? column * n + row : row * n + column);
    for (size_t point = 0; point < points; point++, value += 2 * n * n)
        if (file->notation == TWL_DB
                ? value[0] > 20 * log10(BLANK_ENTRY)
                : fabs(value[0]) > BLANK_ENTRY ||
                      (file->notation == TWL_RI && fabs(value[1]) > BLANK_ENTRY))
            return true;
    return false;
}

static twl_status fill_network(touchstone_file *file, converter *with, twl_network *network) {
    const int n = file->ports, parameter = (int)strcspn("szyhg", (char[]){file->parameter, '\0'});
    static const int signs[][2] = {{0, 0}, {1, 1}, {-1, -1}, {1, -1}, {-1, 1}};
    if (parameter >= 3 && n != 2)
        return TOUCHSTONE_FAIL(file, "H and G data are for two-ports, but this file has %d ports",
                               n);
    if (n == 2 && file->version_two && file->by_columns < 0 && !file->triangle)
        notes_add(&file->notes, "%s: [Two-Port Data Order] is missing, so 21_12 is assumed",
                  file->name);
    bool varying = false;
    TRY(settle_references(file, network, &varying));
    if (!parameter && !file->triangle)
        find_undriven_port(network, is_filled, file, &file->notes);
    if (varying)
        TRY(check_measured(network, file->error));
    mode_layout layout;
    int places[MOST_PORTS] = {0};
    double ohms[MOST_PORTS];
    memcpy(ohms, network->references, (size_t)n * sizeof(double));
    if (file->mode_count)
        TRY(place_modes(file, network->references, &layout, places, ohms));
    const double *values = (const double *)file->values.data;
    for (size_t point = 0; point < network->points; point++) {
        cplx *s = network_matrix(network, point);
        values = take_matrix(file, values, s);
        if (parameter && file->version_two)
            normalise_hybrid(n, ohms, signs[parameter], 1, s);
        const bool exists = all_finite(s, network_elements(network)) &&
                            (!parameter || converter_from_hybrid(with, s, signs[parameter])) &&
                            (!varying || make_references_real(file, with, network, point));
        if (!exists)
            return FAIL(file->error, TWL_INVALID,
                        "%s: the data at %s have no finite S matrix; check that row", file->name,
                        si_label(network->frequencies[point], "Hz").text);
        for (int i = 0; file->mode_count && i < n * n; i++)
            with->matrix[places[i / n] * n + places[i % n]] = s[i];
        if (file->mode_count)
            modes_to_wires(&layout, s, with->matrix);
    }
    notes_merge(&network->notes, &file->notes);
    return TWL_OK;
}

static twl_status make_network(touchstone_file *file, twl_network **network) {
    const twl_network model = {.name = file->name, .ports_are = file->ports_are};
    TRY(network_like(&model, file->ports, file->frequencies.length / sizeof(double),
                     (const double *)file->frequencies.data, network, file->error));
    converter with;
    twl_status status = converter_open(&with, file->ports, file->error);
    if (status == TWL_OK)
        status = fill_network(file, &with, *network);
    converter_close(&with);
    return network_keep(status, network, file->error);
}

twl_status touchstone_network(touchstone_file *file, twl_network **network) {
    touchstone_file plain = *file;
    const uint64_t revision = touchstone_apply_comments(file);
    TRY(make_network(file, network));
    if (!revision)
        return TWL_OK;
    (*network)->revision = revision;
    /* A file that can be read only by its comments has no other reading to keep. */
    plain.notes = (note_list){0};
    const bool no_memory = make_network(&plain, &(*network)->uncorrected) == TWL_NO_MEMORY;
    notes_free(&plain.notes);
    return network_keep(no_memory ? TWL_NO_MEMORY : TWL_OK, network, file->error);
}
