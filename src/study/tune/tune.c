#include "study/tune/tune.h"

#include "base/text.h"
#include "config/config_parse.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

static void (*const aims[])(tuning *, tune_findings *) = {[AIM_TARGETS] = aim_at_targets,
                                                          [AIM_MEASUREMENT] = aim_at_measurement,
                                                          [AIM_MARGIN] = aim_at_margin};

twl_status tuning_open(tuning *work, const twl_scenario *scenario, const twl_options *options,
                       twl_error *error) {
    *work = (tuning){.scenario = scenario,
                     .how = {options->engine, options->threads, &work->watch, 0},
                     .in = {TWL_OK, error, NULL},
                     .best_cost = INFINITY};
    monitor_start(&work->watch, options->progress, options->user);
    work->plan = read_tune(&work->in, &work->memory, scenario->config);
    if (scenario_varies(scenario))
        reader_fail(&work->in, setting_get(scenario->config, "vary"),
                    "tune works on one case; leave vary out, or give each of its keys a value with "
                    "--set");
    if (reader_ok(&work->in))
        trial_find_start(work);
    return work->in.status;
}

void tuning_close(tuning *work) {
    arena_free(&work->memory);
}

static void note_stop(tuning *work, size_t index, tune_findings *found) {
    const adjusted_key *key = &work->plan.keys[index];
    for (int side = -1; side <= 1; side += 2) {
        if (!trial_is_blocked(work, &work->best, index, side))
            continue;
        const char *bound = side < 0 ? "min" : "max";
        if (fabs(work->best.at[index] - (side > 0)) < 1e-5) {
            found->keys[index].stopped_by = bound;
            notes_add(&found->notes,
                      "%s: %s stopped at its bound, the %s; a better value may lie beyond it",
                      place_of(key->from).text, key->key, bound);
        } else {
            found->keys[index].stopped_by = "construction";
            notes_add(&found->notes, "%s: %s can go no %s, because of %s", place_of(key->from).text,
                      key->key, side < 0 ? "lower" : "higher", work->refusal.message);
        }
    }
}

twl_status tuning_search(tuning *work, tune_findings *found) {
    *found = (tune_findings){.residual = NAN, .margin_seen = NAN, .margin_unseen = NAN};
    for (size_t i = 0; i < work->plan.key_count; i++)
        found->keys[i].uncertainty = NAN;
    aims[work->plan.aim](work, found);
    if (reader_ok(&work->in) && !isfinite(work->best_cost))
        work->in.status = FAIL(work->in.error, TWL_INVALID, "%s", work->refusal.message);
    for (size_t i = 0; i < work->plan.key_count; i++) {
        const adjusted_key *key = &work->plan.keys[i];
        found->keys[i].value = adjusted_value(
            key, adjusted_setting(&work->memory, key, key_value(key, work->best.at[i])));
        if (reader_ok(&work->in) && (found->keys[i].determined || found->missed))
            note_stop(work, i, found);
    }
    work->memory.failed |= found->notes.failed;
    reader_has_memory(&work->in, &work->memory);
    return work->in.status;
}

/* A name from the built-in library means the same everywhere, and stays. */
static void anchor_name(reader *in, arena *memory, const char *config, setting *name) {
    const int kind =
        text_word_index("cable pair limits profile file touchstone", name->name, false);
    if (kind < 0 || !*name->text || strcmp(setting_key(name->parent), "sweep") == 0)
        return;
    const shelf *from = (const shelf *[]){&cable_shelf,   &cable_shelf, &limit_shelf,
                                          &profile_shelf, NULL,         NULL}[kind];
    const origin written = {name->from.line ? name->from.file : config, name->from.line};
    library_file file;
    char whole[PATH_MAX];
    reader_adopt(in, name, library_find(memory, from, name->text, written, &file, in->error));
    if (!reader_ok(in) || file.text)
        return;
    /* Only the folder: a file's own name may say what it holds, though it is a link. */
    const char *slash = strrchr(file.path, '/'),
               *folder =
                   slash ? arena_text(memory, file.path, (size_t)(slash - file.path) + 1) : ".";
    if (folder && realpath(folder, whole))
        name->text = arena_format(memory, "%s/%s", whole, slash ? slash + 1 : file.path);
}

typedef struct {
    reader in;
    arena *memory;
    const source_cache *sources;
    const char *folder;
    int networks; /* written so far */
} anchoring;

static bool anchor_network(anchoring *work, setting *name) {
    const twl_network *given = strcmp(name->name, "touchstone") == 0
                                   ? sources_given_network(work->sources, name->text)
                                   : NULL;
    if (!given)
        return false;
    const char *file, *path;
    do { /* the config may read one that an earlier tuning left there */
        file = arena_format(work->memory, "tuned-%d.s%dp", ++work->networks, given->ports);
        path = file ? arena_format(work->memory, "%s/%s", work->folder, file) : NULL;
    } while (path && sources_have_network(work->sources, path));
    if (path) {
        name->text = file;
        reader_adopt(&work->in, NULL,
                     twl_network_write(given, path, TWL_S, TWL_RI, 0, work->in.error));
    }
    return true;
}

static void anchor_names(anchoring *work, setting *tree) {
    for (setting *item = tree->first; item && reader_has_memory(&work->in, work->memory);
         item = item->next)
        if (item->kind != SETTING_TEXT || !item->name)
            anchor_names(work, item);
        else if (!anchor_network(work, item))
            anchor_name(&work->in, work->memory, work->sources->config, item);
}

twl_status tuning_print_config(tuning *work, const char *folder, buffer *out, twl_error *error) {
    anchoring names = {{TWL_OK, error, NULL}, &work->memory, &work->scenario->sources, folder, 0};
    setting *config = trial_config(work, &names.in, &work->memory, &work->best);
    if (config)
        anchor_names(&names, config);
    if (reader_has_memory(&names.in, &work->memory))
        config_print(out, config);
    return names.in.status;
}
