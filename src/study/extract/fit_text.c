#include "study/extract/fit_text.h"

#include "analysis/line_figures.h"
#include "base/file.h"
#include "base/number.h"
#include "config/table_write.h"

enum { POINTS_PER_DECADE = 6, DECADES_BEYOND = 2 };

static void add_source(arena *memory, const line_fit *fit, const cable_sample *sample,
                       buffer *out) {
    const char *source = arena_format(
        memory,
        "Fitted to %s of %s from %s to %s, with a residual of %.2g in S; extrapolated beyond",
        si_label(fit->length, "m").text, path_name(network_name(sample->network)),
        si_label(fit->model.frequencies[0], "Hz").text, si_label(fit->model.basis.top, "Hz").text,
        fit->residual);
    buffer_puts(out, "source = ");
    if (source)
        table_add_quoted(out, source);
    buffer_puts(out, ";\n");
}

/* Noise can turn the mutual capacitance of two screened wires negative. */
static void keep_maxwell_form(int n, double *c) {
    for (int i = 0; i < n * n; i++)
        c[i] = i / n == i % n ? c[i] : fmin(0, c[i]);
}

twl_status add_fitted_cable(const line_fit *fit, const cable_sample *sample, buffer *out,
                            twl_error *error) {
    const int n = fit->model.n, square = n * n;
    const int first = POINTS_PER_DECADE *
                      (int)fmax(0, floor(log10(fit->model.frequencies[0])) - DECADES_BEYOND),
              last = POINTS_PER_DECADE *
                     (int)fmin(log10(HIGHEST_FREQUENCY),
                               fmax(0, ceil(log10(fit->model.basis.top))) + DECADES_BEYOND);
    arena memory = {0};
    double *rlgc = ARENA_NEW(&memory, double, 9 * (size_t)square);
    add_source(&memory, fit, sample, out);
    twl_status status = memory.failed || !rlgc ? FAIL_MEMORY(error) : TWL_OK;
    buffer_printf(out, "model = \"table\";\n%spoints = (",
                  sample->layout.wires ? "" : "differential = true;\n");
    for (int k = first; k <= last && status == TWL_OK; k++) {
        const double f = pow(10, (double)k / POINTS_PER_DECADE);
        status = fit_rlcg(fit, f, rlgc, rlgc + 4 * square, error);
        if (sample->layout.wires)
            keep_maxwell_form(n, rlgc + 3 * square);
        buffer_printf(out, "\n  { frequency = %.8e;\n", f);
        for (int which = 0; which < 4; which++)
            table_add_matrix(out, "RLGC"[which], (size_t)n, rlgc + which * square);
        buffer_puts(out, k < last ? "  }," : "  }\n);\n");
    }
    arena_free(&memory);
    return status;
}

static twl_status add_pairs(const line_fit *fit, const mode_layout *layout, buffer *out,
                            twl_error *error) {
    const size_t square = (size_t)layout->modes * (size_t)layout->modes;
    const double f = fit->clear_to;
    arena memory = {0};
    double *rlgc = ARENA_NEW(&memory, double, 9 * square);
    cplx *given = ARENA_NEW(&memory, cplx, 2 * square),
         *modal = ARENA_NEW(&memory, cplx, 2 * square);
    const twl_status status =
        memory.failed ? FAIL_MEMORY(error) : fit_rlcg(fit, f, rlgc, rlgc + 4 * square, error);
    for (size_t which = 0; which < 2 && status == TWL_OK; which++) {
        const double *parts = rlgc + 2 * which * square;
        for (size_t i = 0; i < square; i++)
            given[i] = CMPLX(parts[i], 2 * PI * f * parts[square + i]);
        wires_to_modes(layout, modal + which * square, given);
    }
    for (int pair = 0; pair < layout->pairs && status == TWL_OK; pair++) {
        const pair_figures found = figures_of_pair(layout, modal, modal + square, f, pair);
        buffer_printf(out, "Pair %d at %s: %.1f ohm, %.1f%% of the speed of light, %.4g dB/100 m\n",
                      pair + 1, si_rounded(f, "Hz").text, cabs(found.impedance),
                      100 * found.velocity / LIGHT_SPEED, 100 * found.attenuation);
    }
    arena_free(&memory);
    return status;
}

twl_status add_fit_report(const line_fit *fit, const cable_sample *sample, buffer *out,
                          twl_error *error) {
    const line_model *model = &fit->model;
    buffer_printf(out, "Fitted %d %s%s at %zu of %zu frequencies, from %s to %s\n", model->n,
                  sample->layout.wires ? "wire" : "pair", model->n > 1 ? "s" : "", model->points,
                  sample->offered, si_label(model->frequencies[0], "Hz").text,
                  si_label(model->basis.top, "Hz").text);
    if (fit->clear_to < model->basis.top)
        buffer_printf(out, "Above %s a transmission is lost in the noise, and is extrapolated\n",
                      si_rounded(fit->clear_to, "Hz").text);
    TRY(add_pairs(fit, &sample->layout, out, error));
    buffer_printf(out,
                  "Residual, rms: %.2g in S, where the noise is %.2g; in transmission %.2g dB and "
                  "%.3g degrees\n",
                  fit->residual, fit->noise, fit->loss_db, fit->phase_degrees);
    return TWL_OK;
}
