#include "study/cable_handle.h"

#include "base/text.h"
#include "config/config_parse.h"
#include "config/override.h"
#include "linalg/kernel.h"
#include "study/options.h"

#include <stdlib.h>
#include <string.h>

/* Below this, relative to the diagonal, an entry is round-off from the change of basis. */
#define BASIS_NOISE 1e-14

static setting *read_tree(source_cache *sources, reader *in, const char *name, const char *text) {
    setting *tree = NULL;
    if (text && reader_ok(in)) {
        reader_adopt(in, NULL,
                     config_parse_given(&sources->memory, name, text, "cable", &tree, in->error));
    } else if ((tree = setting_add(&sources->memory, NULL, NULL, SETTING_TEXT, (origin){0}))) {
        tree->text = name;
        source_inline_cable(sources, in, &sources->memory, tree);
    }
    return reader_has_memory(in, &sources->memory) ? tree : NULL;
}

twl_status twl_cable_new(const char *name, const char *text, const char *const *settings,
                         const twl_options *options, twl_cable **handle, twl_error *error) {
    *handle = NULL;
    TRY(check_given(name, text, "cable", error));
    twl_cable *made = calloc(1, sizeof *made);
    if (!made)
        return FAIL_MEMORY(error);
    reader in = {blas_check(error), error, &made->notes};
    arena *memory = &made->sources.memory;
    setting *tree = read_tree(&made->sources, &in, name, text);
    override_all(&made->sources, &in, memory, tree, settings);
    source_resolve_cable(&made->sources, &in, memory, tree);
    if (reader_ok(&in)) {
        made->cable = cable_read(&in, tree);
        made->title =
            arena_format(memory, "%s", read_text(&in, tree, "title", name ? name : "A cable"));
    }
    const twl_options chosen = options_resolved(options);
    monitor watch;
    monitor_start(&watch, chosen.progress, chosen.user);
    if (reader_ok(&in))
        reader_adopt(&in, NULL,
                     cable_prepare(made->cable, &(cable_effort){chosen.threads, &watch}, error));
    if (reader_ok(&in) && made->cable->remark)
        notes_add(&made->notes, "%s", made->cable->remark);
    if (reader_has_memory(&in, memory)) {
        monitor_finish(&watch);
        *handle = made;
    } else {
        notes_explain(&made->notes, in.status, error);
        twl_cable_free(made);
    }
    return in.status;
}

twl_status twl_cable_load(const char *name, const char *const *settings, twl_cable **handle,
                          twl_error *error) {
    return twl_cable_new(name, NULL, settings, NULL, handle, error);
}

void twl_cable_free(twl_cable *handle) {
    if (!handle)
        return;
    cable_free(handle->cable);
    sources_free(&handle->sources);
    notes_free(&handle->notes);
    free(handle);
}

const char *twl_cable_warning(const twl_cable *handle, size_t index) {
    return notes_get(&handle->notes, index);
}

int twl_cable_size(const twl_cable *handle) {
    return handle->cable->layout.modes;
}

int twl_cable_pairs(const twl_cable *handle, int *wires) {
    const mode_layout *layout = &handle->cable->layout;
    for (int i = 0; wires && i < 2 * layout->pairs; i++)
        wires[i] = layout->wires ? layout->order[i] : -1;
    return layout->pairs;
}

twl_status handle_matrices(const twl_cable *handle, double f, double position, cplx *matrices,
                           twl_error *error) {
    if (!(f >= 0 && f <= HIGHEST_FREQUENCY))
        return FAIL(error, TWL_INVALID, "the frequency is %g Hz; it must be from 0 Hz to 1 THz", f);
    if (!(position >= 0 && position <= LONGEST_SEGMENT))
        return FAIL(error, TWL_INVALID, "the position is %g m; it must be from 0 to 10000 km",
                    position);
    return cable_at(handle->cable, random_branch(realisation_key(1, 0), 0), f, position, matrices,
                    matrices + cable_elements(handle->cable), error);
}

void wire_part(const cable *of, const cplx *modal, bool imaginary, double scale, cplx *spare,
               double *out) {
    modes_to_wires(&of->layout, spare, modal);
    for (size_t i = 0; i < cable_elements(of); i++) {
        out[i] = scale * (imaginary ? cimag(spare[i]) : creal(spare[i]));
        if (i && fabs(out[i]) < BASIS_NOISE * fabs(out[0]))
            out[i] = 0;
    }
}

twl_status twl_cable_rlcg(const twl_cable *handle, double frequency, double position, double *r,
                          double *l, double *g, double *c, twl_error *error) {
    const size_t size = cable_elements(handle->cable);
    cplx *z = calloc(3 * size, sizeof(cplx));
    if (!z)
        return FAIL_MEMORY(error);
    cplx *y = z + size, *spare = y + size;
    twl_status status = TWL_OK;
    for (int reactive = 0; reactive < 2 && status == TWL_OK; reactive++) {
        const double f = reactive ? above_zero(frequency) : frequency,
                     scale = reactive ? 1 / (2 * PI * f) : 1;
        status = handle_matrices(handle, f, position, z, error);
        wire_part(handle->cable, z, reactive, scale, spare, reactive ? l : r);
        wire_part(handle->cable, y, reactive, scale, spare, reactive ? c : g);
    }
    free(z);
    return status;
}

static twl_status add_file(arena *memory, const char *name, buffer *out, twl_error *error) {
    library_file file;
    TRY(library_find(memory, &cable_shelf, name, (origin){NULL, 0}, &file, error));
    if (!file.text)
        return text_read_file(file.path, MOST_CONFIG_BYTES, out, error);
    buffer_puts(out, file.text);
    return TWL_OK;
}

/* A user's broken file shows its error in place of a title, and hides no other cable. */
static void add_row(arena *memory, const char *name, buffer *out) {
    twl_error cause;
    library_file file;
    setting *tree = NULL;
    const bool read =
        library_find(memory, &cable_shelf, name, (origin){NULL, 0}, &file, &cause) == TWL_OK &&
        library_parse(memory, file, &tree, &cause) == TWL_OK;
    const setting *model = setting_get(tree, "model"), *title = setting_get(tree, "title");
    char row[sizeof cause.message];
    format_text(row, sizeof row, "%-18s %-9s %s", name, model ? model->text : "?",
                !read   ? cause.message
                : title ? title->text
                        : "");
    text_add_line(out, row);
    buffer_putc(out, '\n');
}

twl_status twl_cable_library(const char *name, char **text, twl_error *error) {
    arena memory = {0};
    buffer out = {0}, names = {0};
    twl_status status = TWL_OK;
    *text = NULL;
    if (name) {
        status = add_file(&memory, name, &out, error);
    } else {
        library_names(&cable_shelf, &names);
        buffer_printf(&out, "%-18s %-9s %s\n", "NAME", "MODEL", "TITLE");
        for (char *at = names.data, *end; at && (end = strchr(at, '\n')); at = end + 1) {
            *end = '\0';
            add_row(&memory, at, &out);
        }
    }
    out.failed |= names.failed || memory.failed;
    if (status == TWL_OK)
        status = buffer_finish(&out, text, error);
    buffer_free(&out);
    buffer_free(&names);
    arena_free(&memory);
    return status;
}
