/* twl_extract: from a measured sample to a cable file. */
#include "linalg/kernel.h"
#include "study/extract/fit_text.h"

#include <stdlib.h>
#include <twistline/extract.h>

/* An unshielded sample's common modes depend on what lay beside it, and make no uniform line. Its
 * pairs are then fitted alone. */
static twl_status fit_sample(arena *memory, cable_sample *sample, double length, line_fit *fit,
                             note_list *notes, twl_error *error) {
    const twl_status status = fit_line(memory, sample->network, sample->ohms, length, fit, error);
    if (!sample->layout.wires || status == TWL_NO_MEMORY ||
        (status == TWL_OK && fit_is_uniform(fit)))
        return status;
    notes_add(notes,
              "%s: its wires are not a uniform line, so the cable has only the differential modes",
              network_name(sample->network));
    TRY(sample_drop_wires(sample, error));
    return fit_line(memory, sample->network, sample->ohms, length, fit, error);
}

static void warn_of_fit(const line_fit *fit, const char *name, note_list *notes) {
    if (fit->coarse)
        notes_add(notes,
                  "%s: the phase turns more than once between frequencies, so the shortest delay "
                  "that light allows was taken; check the velocity, or measure with a finer step",
                  name);
    if (!fit_is_uniform(fit))
        notes_add(notes,
                  "%s: it is not a uniform line, as the fit misses an entry of S by %.2g rms; look "
                  "for a tap, a splice or a wrong port, or use --stop where the fixtures fail",
                  name, fit->worst_entry);
}

enum { CABLE, REPORT, WARNINGS, TEXTS };

static twl_status write_texts(arena *memory, cable_sample *sample, double length, note_list *notes,
                              buffer texts[TEXTS], twl_error *error) {
    line_fit fit;
    TRY(fit_sample(memory, sample, length, &fit, notes, error));
    warn_of_fit(&fit, network_name(sample->network), notes);
    TRY(add_fitted_cable(&fit, sample, texts + CABLE, error));
    TRY(add_fit_report(&fit, sample, texts + REPORT, error));
    buffer_puts(texts + WARNINGS, "");
    for (size_t i = 0; notes_get(notes, i); i++)
        buffer_printf(texts + WARNINGS, "%s\n", notes_get(notes, i));
    return notes->failed ? FAIL_MEMORY(error) : TWL_OK;
}

twl_status twl_extract(const twl_network *network, double length, double stop, int differential,
                       char **cable, char **report, char **warnings, twl_error *error) {
    char **results[TEXTS] = {cable, report, warnings};
    *cable = *report = *warnings = NULL;
    if (!(length >= SHORTEST_LENGTH && length <= LONGEST_SEGMENT))
        return FAIL(error, TWL_INVALID, "the sample's length is %g m; the limits are %g and %g m",
                    length, SHORTEST_LENGTH, LONGEST_SEGMENT);
    TRY(blas_check(error));
    const unsigned mode = subnormals_off();
    arena memory = {0};
    note_list notes = {0};
    buffer texts[TEXTS] = {{0}};
    cable_sample sample;
    twl_status status = sample_prepare(network, length, stop, differential, &sample, &notes, error);
    if (status == TWL_OK)
        status = write_texts(&memory, &sample, length, &notes, texts, error);
    for (int i = 0; i < TEXTS && status == TWL_OK; i++)
        status = buffer_finish(texts + i, results[i], error);
    for (int i = 0; i < TEXTS; i++) {
        buffer_free(texts + i);
        if (status != TWL_OK) {
            free(*results[i]);
            *results[i] = NULL;
        }
    }
    twl_network_free(sample.network);
    notes_free(&notes);
    arena_free(&memory);
    subnormals_restore(mode);
    return status;
}
