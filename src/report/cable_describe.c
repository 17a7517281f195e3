/* What `twistline rlcg` prints. */
#include "analysis/line_figures.h"
#include "base/number.h"
#include "base/text.h"
#include "formats/json.h"
#include "report/section_svg.h"
#include "study/cable_handle.h"

enum { MATRICES = 4, LISTED_COUPLINGS = 28 };

static const struct {
    const char *key, *unit;
    double scale;
} matrix_names[MATRICES] = {
    {"R", "ohm/m", 1}, {"L", "nH/m", 1e9}, {"G", "uS/m", 1e6}, {"C", "pF/m", 1e12}};

typedef struct {
    const twl_cable *handle;
    const mode_layout *layout;
    size_t size;
    double frequency, position;
    double *rlcg;
    cplx *local, *mean; /* each Z then Y, modal */
} description;

static pair_figures figures(const description *of, const cplx *z, int pair) {
    return figures_of_pair(of->layout, z, z + of->size, above_zero(of->frequency), pair);
}

static pair_coupling coupling(const description *of, int a, int b) {
    return coupling_of_pairs(of->layout, of->local, of->local + of->size, above_zero(of->frequency),
                             a, b);
}

static json_t *json_pairs(const description *of, const cplx *z) {
    json_t *list = json_array();
    for (int p = 0; p < of->layout->pairs; p++) {
        const pair_figures pair = figures(of, z, p);
        json_t *item = json_pack("{s:i, s:o, s:o, s:o, s:o, s:o}", "pair", p + 1, "impedance_ohm",
                                 json_finite(cabs(pair.impedance)), "impedance_angle_deg",
                                 json_finite(carg(pair.impedance) * 180 / PI), "velocity_m_per_s",
                                 json_finite(pair.velocity), "attenuation_db_per_m",
                                 json_finite(pair.attenuation), "mutual_capacitance_f_per_m",
                                 json_finite(pair.mutual_capacitance));
        if (of->layout->wires) {
            const short *wires = of->layout->order + (ptrdiff_t)2 * p;
            json_put(&item, "ground_unbalance_f_per_m", json_finite(pair.ground_unbalance));
            json_put(&item, "wires", json_pack("[i, i]", wires[0] + 1, wires[1] + 1));
        }
        json_push(&list, item);
    }
    return list;
}

static void write_json(const description *of, buffer *out) {
    json_t *root = json_pack("{s:f, s:f, s:s}", "frequency_hz", of->frequency, "position_m",
                             of->position, "basis", of->layout->wires ? "wires" : "pairs");
    const double *value = of->rlcg;
    for (int m = 0; m < MATRICES; m++) {
        json_t *rows = json_array();
        for (int i = 0; i < of->layout->modes; i++) {
            json_t *row = json_array();
            for (int j = 0; j < of->layout->modes; j++)
                json_push(&row, json_finite(*value++));
            json_push(&rows, row);
        }
        json_put(&root, matrix_names[m].key, rows);
    }
    json_put(&root, "pairs", json_pairs(of, of->local));
    json_put(&root, "mean_pairs", json_pairs(of, of->mean));
    json_t *couplings = json_array();
    for (int a = 0; a < of->layout->pairs; a++)
        for (int b = a + 1; b < of->layout->pairs; b++)
            json_push(&couplings,
                      json_pack("{s:[i, i], s:o, s:o}", "pairs", a + 1, b + 1,
                                "capacitance_f_per_m", json_finite(coupling(of, a, b).capacitance),
                                "inductance_h_per_m", json_finite(coupling(of, a, b).inductance)));
    json_put(&root, "unbalances", couplings);
    json_to_buffer(out, root);
}

/* Keeps "-0.000" out of the tables. */
static double tidy(double value) {
    return fabs(value) < 5e-4 ? 0 : value;
}

static void write_pairs(const description *of, const cplx *z, buffer *out) {
    const bool wires = of->layout->wires;
    buffer_printf(out, "  pair  impedance  velocity  attenuation  mutual C%s\n",
                  wires ? "  unbalance to ground" : "");
    buffer_printf(out, "              ohm      of c     dB/100 m      pF/m%s\n",
                  wires ? "                 pF/m" : "");
    for (int p = 0; p < of->layout->pairs; p++) {
        const pair_figures pair = figures(of, z, p);
        buffer_printf(out, "  %4d  %9.2f  %8.4f  %11.3f  %8.3f", p + 1, cabs(pair.impedance),
                      pair.velocity / LIGHT_SPEED, 100 * pair.attenuation,
                      1e12 * pair.mutual_capacitance);
        if (wires)
            buffer_printf(out, "  %19.3f", tidy(1e12 * pair.ground_unbalance));
        buffer_putc(out, '\n');
    }
}

static void write_couplings(const description *of, buffer *out) {
    int listed = 0;
    for (int a = 0; a < of->layout->pairs; a++)
        for (int b = a + 1; b < of->layout->pairs; b++) {
            if (!listed)
                buffer_puts(out, "\n  pair to pair  C unbalance, pF/m  mutual L, nH/m\n");
            if (listed < LISTED_COUPLINGS)
                buffer_printf(out, "  %4d to %-4d  %17.3f  %14.3f\n", a + 1, b + 1,
                              tidy(1e12 * coupling(of, a, b).capacitance),
                              tidy(1e9 * coupling(of, a, b).inductance));
            listed++;
        }
    if (listed > LISTED_COUPLINGS)
        buffer_printf(out, "  and %d more, which --json lists\n", listed - LISTED_COUPLINGS);
}

static void write_text(const description *of, buffer *out) {
    text_add_line(out, of->handle->title);
    buffer_printf(out, ", at %s%s\n", si_label(of->frequency, "Hz").text,
                  of->frequency > 0 ? "" : " (all but R and G at 1 Hz)");
    if (cable_terms(of->handle->cable)) {
        buffer_puts(out, "\nAveraged along the cable\n");
        write_pairs(of, of->mean, out);
        buffer_printf(out, "\nAt z = %s", si_label(of->position, "m").text);
    }
    buffer_putc(out, '\n');
    write_pairs(of, of->local, out);
    write_couplings(of, out);
    const double *value = of->rlcg;
    for (int m = 0; m < MATRICES; m++) {
        buffer_printf(out, "\n%s in %s, by %s\n", matrix_names[m].key, matrix_names[m].unit,
                      of->layout->wires ? "wire" : "pair");
        for (size_t i = 1; i <= of->size; i++)
            buffer_printf(out, " %12.6g%s", *value++ * matrix_names[m].scale + 0.0,
                          i % (size_t)of->layout->modes ? "" : "\n");
    }
}

static twl_status gather(description *of, arena *memory, twl_error *error) {
    const size_t size = of->size;
    of->rlcg = ARENA_NEW(memory, double, MATRICES *size);
    of->local = ARENA_NEW(memory, cplx, 4 * size);
    if (!of->rlcg || !of->local)
        return FAIL_MEMORY(error);
    of->mean = of->local + 2 * size;
    TRY(twl_cable_rlcg(of->handle, of->frequency, of->position, of->rlcg, of->rlcg + size,
                       of->rlcg + 2 * size, of->rlcg + 3 * size, error));
    const cable *whole = of->handle->cable;
    cplx weights[MOST_TERMS];
    whole->model->mean(whole, above_zero(of->frequency), of->mean, of->mean + size, weights);
    return handle_matrices(of->handle, above_zero(of->frequency), of->position, of->local, error);
}

twl_status twl_cable_describe(const twl_cable *handle, double frequency, double position,
                              twl_style style, char **text, twl_error *error) {
    description of = {.handle = handle,
                      .layout = &handle->cable->layout,
                      .size = cable_elements(handle->cable),
                      .frequency = frequency,
                      .position = position};
    arena memory = {0};
    *text = NULL;
    if (style == TWL_HTML)
        return FAIL(error, TWL_INVALID, "a cable has no page; ask for text, JSON or SVG");
    if (style == TWL_SVG && !handle->cable->model->draw)
        return FAIL(error, TWL_INVALID,
                    "a %s cable has no cross-section to draw; a geometry or a binder has",
                    handle->cable->model->name);
    twl_status status = gather(&of, &memory, error);
    if (status == TWL_OK) {
        buffer out = {0};
        if (style == TWL_SVG)
            section_svg(&out, handle->cable, position);
        else
            (style == TWL_JSON ? write_json : write_text)(&of, &out);
        status = buffer_finish(&out, text, error);
    }
    arena_free(&memory);
    return status;
}
