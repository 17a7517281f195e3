/* A cable's SPICE file, and what people are told about it. */
#include "analysis/circuit/synthesis.h"
#include "base/number.h"
#include "base/text.h"
#include "formats/spice_write.h"
#include "study/cable_handle.h"

#include <stdlib.h>
#include <string.h>

#define WORST_ERROR 0.02
enum { LONGEST_NAME = 64, LONGEST_TITLE = 200 };

static bool is_plain_name(const char *name) {
    bool plain = text_letter(*name) && strlen(name) <= LONGEST_NAME;
    for (; *name; name++)
        plain &= text_letter(*name) || text_digit(*name) || *name == '_';
    return plain;
}

static twl_status check_request(const uniform_line *line, const char *name, twl_error *error) {
    if (line->cable->layout.modes > MOST_ROWS)
        return FAIL(error, TWL_INVALID, "the cable has %d %s; a SPICE model takes at most %d",
                    line->cable->layout.modes, line->cable->layout.wires ? "wires" : "pairs",
                    MOST_ROWS);
    if (!(line->length >= 1e-3 && line->length <= 1e5))
        return FAIL(error, TWL_INVALID, "the length is %g m; it must be from 1 mm to 100 km",
                    line->length);
    if (!(line->stop >= 1e3 && line->stop <= 1e10))
        return FAIL(error, TWL_INVALID,
                    "the stop frequency is %g Hz; it must be from 1 kHz to 10 GHz", line->stop);
    if (!is_plain_name(name))
        return FAIL(error, TWL_INVALID,
                    "a subcircuit's name is a letter and then letters, digits or _, %d at most",
                    LONGEST_NAME);
    return TWL_OK;
}

static twl_status check_result(const synthesis *found, twl_error *error) {
    static const char advice[] = "lower the stop frequency, or join shorter lengths. No circuit "
                                 "follows a cable model that is far from causal or passive";
    if (!found->circuit)
        return FAIL(error, TWL_SINGULAR, "no passive circuit was found for this cable; %s", advice);
    if (found->error > WORST_ERROR)
        return FAIL(error, TWL_SINGULAR,
                    "the best circuit misses the cable by %.3g%% at %s, and the limit is 2%%; %s",
                    100 * found->error, si_rounded(found->frequency, "Hz").text, advice);
    return TWL_OK;
}

/* Some SPICEs act on quotes, braces, semicolons or a last backslash even in a comment. */
static void add_title(buffer *out, const char *title) {
    for (size_t i = 0; title[i] && i < LONGEST_TITLE; i++) {
        const char c = title[i];
        if (text_letter(c) || text_digit(c) || strchr(".,:-+/()%", c))
            buffer_putc(out, c);
        else
            buffer_putc(out, ' ');
    }
}

static void describe(buffer *out, const twl_cable *handle, const uniform_line *line,
                     const synthesis *found, int elements) {
    const cable *of = line->cable;
    const int n = of->layout.modes;
    buffer_printf(out, "SPICE model of %s of ", si_label(line->length, "m").text);
    add_title(out, handle->title);
    buffer_printf(out, "\nIt has %d elements, is passive, and is exact at DC.\n", elements);
    buffer_printf(out, "Worst error up to %s: %.2f%%, at %s (limit 2%%).\n",
                  si_label(line->stop, "Hz").text, 100 * found->error,
                  si_rounded(found->frequency, "Hz").text);
    buffer_printf(out, "Pins: %d near %s, the near reference, then the same at the far end.\n", n,
                  n > 1 ? "conductors" : "conductor");
    for (int k = 0; of->layout.wires && k < 2 * of->layout.pairs; k += 2)
        buffer_printf(out, "Pair %d is conductors %d and %d.\n", k / 2 + 1, of->layout.order[k] + 1,
                      of->layout.order[k + 1] + 1);
    if (!of->layout.wires && !of->layout.lone)
        buffer_puts(out, "A pair is one conductor and the reference.\n");
    buffer_puts(out, "This is the mean cross-section: crosstalk from twist and random build is "
                     "left out.\n");
    if (line->stop > of->highest)
        buffer_printf(out, "Above %s, the cable's own model is an extrapolation.\n",
                      si_label(of->highest, "Hz").text);
    if (of->lowest > 0)
        buffer_printf(out, "Below %s, the cable's own model is an extrapolation.\n",
                      si_label(of->lowest, "Hz").text);
}

static twl_status write_both(const twl_cable *handle, const uniform_line *line, const char *name,
                             const synthesis *found, char **text, char **report, twl_error *error) {
    buffer body = {0}, words = {0}, file = {0};
    describe(&words, handle, line, found, spice_write(&body, name, found->circuit));
    for (const char *at = buffer_text(&words), *end; (end = strchr(at, '\n')); at = end + 1)
        buffer_printf(&file, "* %.*s\n", (int)(end - at), at);
    buffer_printf(&file, "* Written by Twistline %s.\n", TWL_VERSION);
    buffer_puts(&file, buffer_text(&body));
    file.failed |= body.failed || words.failed;
    twl_status status = buffer_finish(&file, text, error);
    if (status == TWL_OK)
        status = buffer_finish(&words, report, error);
    if (status != TWL_OK) {
        free(*text);
        *text = NULL;
    }
    buffer_free(&body);
    buffer_free(&words);
    buffer_free(&file);
    return status;
}

twl_status twl_cable_spice(const twl_cable *handle, double length, double stop, const char *name,
                           char **text, char **report, twl_error *error) {
    const uniform_line line = {handle->cable, length, stop};
    *text = *report = NULL;
    name = name ? name : "cable";
    TRY(check_request(&line, name, error));
    arena memory = {0};
    synthesis found;
    twl_status status = circuit_synthesise(&memory, &line, &found, error);
    if (status == TWL_OK)
        status = check_result(&found, error);
    if (status == TWL_OK)
        status = write_both(handle, &line, name, &found, text, report, error);
    arena_free(&memory);
    return status;
}
