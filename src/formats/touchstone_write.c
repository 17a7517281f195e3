#include "formats/touchstone_write.h"

#include "base/file.h"
#include "base/number.h"
#include "formats/touchstone_file.h"
#include "network/forms.h"

#include <string.h>

#define DB_OF_ZERO (-9999.0) /* reads back as exactly zero, in readers that refuse -inf too */

static void write_header(buffer *out, const twl_network *network, twl_form form,
                         twl_notation notation, int version, const char *heading) {
    static const char *const notations[] = {"RI", "MA", "DB"};
    for (const char *line = heading; *line;) {
        const size_t length = strcspn(line, "\n");
        buffer_printf(out, "! %.*s\n", (int)length, line);
        line += length + (line[length] != '\0');
    }
    if (network->ports_are)
        buffer_printf(out, "! %s\n", touchstone_ports_comment(network->ports_are));
    if (version == 2)
        buffer_puts(out, "[Version] 2.0\n");
    buffer_printf(out, "# Hz %c %s R %s\n", form_letter(form), notations[notation],
                  exact_label(network->references[0]).text);
    if (version == 1)
        return;
    buffer_printf(out, "[Number of Ports] %d\n%s[Number of Frequencies] %zu\n[Reference]",
                  network->ports, network->ports == 2 ? "[Two-Port Data Order] 21_12\n" : "",
                  network->points);
    for (int i = 0; i < network->ports; i++)
        buffer_printf(out, " %s", exact_label(network->references[i]).text);
    buffer_puts(out, "\n[Network Data]\n");
}

/* A two-port runs by columns on one line; others by rows, at most four values to a line. */
static void write_point(buffer *out, double frequency, int n, const cplx *matrix,
                        twl_notation notation) {
    char *start = buffer_reserve(out, (2 * (size_t)n * (size_t)n + 1) * (NUMBER_ROOM + 2));
    if (!start)
        return;
    char *at = start + number_exact(start, frequency);
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++) {
            const cplx value = matrix[n == 2 ? j * n + i : i * n + j];
            double first = creal(value), second = cimag(value);
            if (notation != TWL_RI) {
                first = notation == TWL_MA ? cabs(value)
                        : value == 0       ? DB_OF_ZERO
                                           : 20 * log10(cabs(value));
                second = value == 0 ? 0 : carg(value) / PI * 180;
            }
            if (n > 2 && (i || j) && j % 4 == 0)
                *at++ = '\n';
            *at++ = ' ';
            at += number_exact(at, first);
            *at++ = ' ';
            at += number_exact(at, second);
        }
    *at++ = '\n';
    buffer_grew(out, (size_t)(at - start));
}

/* In a version 1 two-port, a frequency that does not rise starts the noise data. */
static bool looks_like_noise(const twl_network *network) {
    for (size_t point = 1; network->ports == 2 && point < network->points; point++)
        if (network->frequencies[point] == network->frequencies[point - 1])
            return true;
    return false;
}

static twl_status choose_version(const twl_network *network, const char *path, twl_form form,
                                 int *version, twl_error *error) {
    const long named = touchstone_ports_of_name(path);
    if (named && named != network->ports)
        return FAIL(error, TWL_INVALID,
                    "%s: the name says %ld ports, but there are %d; end it in .s%dp or .ts", path,
                    named, network->ports, network->ports);
    if (looks_like_noise(network))
        *version = 2;
    /* Readers disagree on how version 1 normalises Y. */
    if (!*version)
        *version = named && network_reference(network) > 0 && form != TWL_Y ? 1 : 2;
    if (*version == 1 && network_reference(network) == 0)
        return FAIL(error, TWL_INVALID,
                    "%s: version 1 has one reference for all ports, but these differ; write "
                    "version 2, or renormalise",
                    path);
    return TWL_OK;
}

twl_status touchstone_write(const twl_network *network, const char *path,
                            const touchstone_style *style, twl_error *error) {
    const twl_form form = style->form;
    const twl_notation notation = style->notation;
    int version = style->version;
    if ((unsigned)form > TWL_Y || (unsigned)notation > TWL_DB || version < 0 || version > 2)
        return FAIL(error, TWL_INVALID,
                    "a Touchstone file holds S, Z or Y, as RI, MA or DB, in version 1 or 2");
    if (form != TWL_S)
        TRY(check_measured(network, error));
    TRY(choose_version(network, path, form, &version, error));
    converter with;
    twl_status status = converter_open(&with, network->ports, error);
    output file;
    output_open(&file, "%s", path);
    write_header(&file.text, network, form, notation, version, style->heading);
    for (size_t point = 0; point < network->points && status == TWL_OK && !file.failure; point++) {
        memcpy(with.matrix, network_matrix(network, point),
               network_elements(network) * sizeof(cplx));
        if (!converter_change(&with, with.matrix, TWL_S, form))
            status = network_lacks_form(network, point, form, error);
        if (version == 2)
            normalise_form(network->ports, network->references, form, -1, with.matrix);
        write_point(&file.text, network->frequencies[point], network->ports, with.matrix, notation);
        output_drain(&file);
        if (!monitor_advance(style->watch, 0))
            status = FAIL(error, TWL_CANCELLED, "cancelled");
    }
    if (version == 2)
        buffer_puts(&file.text, "[End]\n");
    converter_close(&with);
    return output_finish(&file, status, error);
}

twl_status twl_network_write(const twl_network *network, const char *path, twl_form form,
                             twl_notation notation, int version, twl_error *error) {
    if (version == 1 && looks_like_noise(network))
        return FAIL(error, TWL_INVALID,
                    "%s: a frequency is repeated, which in a version 1 two-port starts the noise "
                    "data; write version 2",
                    path);
    return touchstone_write(
        network, path, &(touchstone_style){form, notation, version, "Written by Twistline", NULL},
        error);
}
