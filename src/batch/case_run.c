#include "batch/case_run.h"

#include "batch/revision.h"
#include "batch/store/claims.h"
#include "batch/store/inventory.h"

static void drop_case(case_run *current) {
    case_free(&current->one);
    json_decref(current->files);
    current->files = NULL;
    current->loaded = false;
}

void case_run_clear(case_run *current) {
    drop_case(current);
    kept_start_clear(&current->kept);
}

kept_start *case_run_kept(case_run *current, size_t realisation) {
    const size_t family = job_builds_in_pieces(current->of, current->index)
                              ? length_sweep_family(&current->of->scenario->lengths, current->index)
                              : SIZE_MAX;
    if (family != current->kept_family || realisation != current->kept_realisation)
        kept_start_clear(&current->kept);
    current->kept_family = family;
    current->kept_realisation = realisation;
    return &current->kept;
}

twl_status case_run_load(case_run *current, size_t case_index, twl_error *error) {
    if (current->loaded && current->index == case_index)
        return TWL_OK;
    drop_case(current);
    current->index = case_index;
    format_text(current->owner, sizeof current->owner, "%zu", case_index + 1);
    current->prefix[0] = '\0';
    if (scenario_varies(current->of->scenario))
        format_text(current->prefix, sizeof current->prefix, "case-%03zu/", case_index + 1);
    TRY(scenario_case(current->of->scenario, case_index, &current->one, error));
    current->revision = case_revision(&current->one);
    if (job_builds_in_pieces(current->of, case_index))
        length_sweep_cut(&current->of->scenario->lengths, case_index, &current->one.path);
    TRY(case_prepare(&current->one, current->of->scenario->cables, current->of->options.engine,
                     &(cable_effort){current->threads, &current->of->watch}, error));
    current->loaded = true;
    return TWL_OK;
}

twl_status case_run_claim_for(case_run *current, const char *owner, const char *name,
                              path_text *path, twl_error *error) {
    const path_text relative = path_format("%s%s", current->prefix, name);
    *path = path_format("%s/%s", current->of->kept.folder, relative.text);
    json_put(&current->files, relative.text, json_null());
    return store_claim(&current->of->kept, owner, relative.text, error);
}

twl_status case_run_claim(case_run *current, const char *name, path_text *path, twl_error *error) {
    return case_run_claim_for(current, current->owner, name, path, error);
}

void case_run_start_inventory(case_run *current) {
    json_decref(current->files);
    current->files = json_object();
}

twl_status case_run_vouch(case_run *current, unsigned written, json_t **stored, twl_error *error) {
    const twl_status status = inventory_take(&current->of->kept, current->files, error);
    json_put(stored, "written", json_integer(written));
    json_put(stored, "revision", json_integer((json_int_t)current->revision));
    json_put(stored, "files", status == TWL_OK ? json_incref(current->files) : NULL);
    return status;
}
