/* Any cable's mean cross-section, written as the file of a table cable. */
#include "base/number.h"
#include "config/table_write.h"
#include "study/cable_handle.h"

enum { POINTS_PER_DECADE = 8 };

static void add_heading(const twl_cable *handle, double start, double stop, buffer *out) {
    const cable *of = handle->cable;
    buffer_puts(out, "model = \"table\";\ntitle = ");
    table_add_quoted(out, handle->title);
    buffer_printf(out, ";\nsource = \"Computed from a %s cable, for %s to %s.", of->model->name,
                  si_label(start, "Hz").text, si_label(stop, "Hz").text);
    if (cable_terms(of))
        buffer_puts(out, " This is its mean cross-section: twist and random build are left out, "
                         "and so are the crosstalk and echoes that they cause.");
    if (start < of->lowest || stop > of->highest)
        buffer_printf(out, " Outside %s to %s, that model is an extrapolation.",
                      si_label(of->lowest, "Hz").text,
                      si_label(fmin(of->highest, HIGHEST_FREQUENCY), "Hz").text);
    buffer_puts(out, "\";\n");
    if (!of->layout.wires && !of->layout.lone)
        buffer_puts(out, "differential = true;\n");
    const int paired = of->layout.wires ? 2 * of->layout.pairs : 0;
    for (int i = 0; i < paired; i += 2)
        buffer_printf(out, "%s(%d, %d)%s", i ? ", " : "pairs = ( ", of->layout.order[i] + 1,
                      of->layout.order[i + 1] + 1, i + 2 < paired ? "" : " );\n");
}

/* At 0 Hz, L and C are those at `above`. `modal` has room for three matrices. */
static void add_point(const cable *of, double f, double above, cplx *modal, double *wires,
                      buffer *out) {
    const size_t size = cable_elements(of);
    cplx weights[MOST_TERMS];
    buffer_printf(out, "  { frequency = %s;\n", exact_label(f).text);
    for (int reactive = 0; reactive < 2; reactive++) {
        const double at = reactive && f == 0 ? above : f;
        of->model->mean(of, at, modal, modal + size, weights);
        for (size_t shunt = 0; shunt < 2; shunt++) {
            wire_part(of, modal + shunt * size, reactive, reactive ? 1 / (2 * PI * at) : 1,
                      modal + 2 * size, wires);
            table_add_matrix(out, (reactive ? "LC" : "RG")[shunt], (size_t)of->layout.modes, wires);
        }
    }
    buffer_puts(out, "  }");
}

/* A model can fail to be passive, above all outside its band, and then no table holds it. */
static twl_status check_that_it_loads(arena *memory, const buffer *out, twl_error *error) {
    if (out->length > MOST_CONFIG_BYTES)
        return FAIL(
            error, TWL_INVALID,
            "the table would be over the limit of 32 MiB on a cable's file; narrow the band");
    setting *tree;
    TRY(library_parse(memory, (library_file){"table", buffer_text(out)}, &tree, error));
    note_list notes = {0};
    reader in = {TWL_OK, error, &notes};
    cable_free(cable_read(&in, tree));
    notes_free(&notes);
    if (in.status == TWL_INVALID)
        error_prefix(error, "this cable is not passive over the whole band, so narrow the band: ");
    return in.status;
}

twl_status twl_cable_table(const twl_cable *handle, double start, double stop, char **text,
                           twl_error *error) {
    *text = NULL;
    if (!((start == 0 || start >= 1) && stop >= 1 && stop > start * 1.001 &&
          stop <= HIGHEST_FREQUENCY))
        return FAIL(error, TWL_INVALID,
                    "the band is %g Hz to %g Hz; it must rise by over 0.1%%, from 0 Hz or at least "
                    "1 Hz to at most 1 THz",
                    start, stop);
    const cable *of = handle->cable;
    const double first = start > 0 ? start : fmin(above_zero(0), stop / 10);
    const int steps = (int)fmax(2, ceil(POINTS_PER_DECADE * log10(stop / first) - 1e-9));
    arena memory = {0};
    buffer out = {0};
    cplx *modal = ARENA_NEW(&memory, cplx, 3 * cable_elements(of));
    double *wires = ARENA_NEW(&memory, double, cable_elements(of));
    add_heading(handle, start, stop, &out);
    buffer_puts(&out, "points = (\n");
    for (int k = start > 0 ? 0 : -1; k <= steps && !memory.failed; k++) {
        const double f = k < 0        ? 0
                         : k == steps ? stop
                                      : first * pow(stop / first, (double)k / steps);
        add_point(of, f, first, modal, wires, &out);
        buffer_puts(&out, k < steps ? ",\n" : "\n);\n");
        if (out.length > MOST_CONFIG_BYTES)
            break;
    }
    twl_status status = memory.failed || out.failed ? FAIL_MEMORY(error)
                                                    : check_that_it_loads(&memory, &out, error);
    if (status == TWL_OK)
        status = buffer_finish(&out, text, error);
    buffer_free(&out);
    arena_free(&memory);
    return status;
}
