#include "batch/resume.h"

#include "batch/dsl/case_rates.h"
#include "batch/realisation.h"
#include "batch/record.h"
#include "batch/revision.h"
#include "batch/store/claims.h"
#include "batch/store/format_1.h"
#include "batch/store/inventory.h"
#include "batch/store/rows.h"
#include "batch/team.h"

#include <string.h>

static bool is_outdated(const json_t *stored, uint64_t revision) {
    return (uint64_t)json_integer_value(json_object_get(stored, "revision")) != revision;
}

static bool has_outputs(const json_t *stored, unsigned wanted) {
    const json_t *written = json_object_get(stored, "written");
    return written && !(wanted & ~(unsigned)json_integer_value(written));
}

/* One example of each kind is enough, however large the batch. */
static twl_error *first_remark(job *of, remark_kind kind) {
    return atomic_exchange(&of->remarks[kind].made, true) ? NULL : &of->remarks[kind].text;
}

static void remark_on_damage(job *of, const char *path) {
    error_set(first_remark(of, REMARK_DAMAGED),
              "%s was missing, damaged or changed, so the work that made it is done again, as for "
              "any others like it",
              path);
}

static void remark_on_revision(job *of, size_t case_index) {
    error_set(first_remark(of, REMARK_OUTDATED),
              "%s: case %zu was stored by a Twistline whose model or results differ from this "
              "one's; it and any others like it are made again, so that the two are not blended",
              of->kept.folder, case_index + 1);
}

twl_status gather_remarks(job *of, note_list *notes, twl_error *error) {
    if (of->kept.without_locks)
        error_set(first_remark(of, REMARK_UNLOCKED),
                  "%s: its file system has no locks (%s), so nothing keeps a second run out of it",
                  of->kept.folder, strerror(of->kept.without_locks));
    for (size_t kind = 0; kind < REMARK_KINDS; kind++) {
        /* Agreeing on a failure hands one rank's message to all. */
        twl_error *text = &of->remarks[kind].text;
        if (team_agree(of->remarks[kind].made ? TWL_IO : TWL_OK, text) != TWL_OK &&
            team_rank() == 0)
            notes_add(notes, "%s", text->message);
    }
    return team_agree(notes->failed ? FAIL_MEMORY(error) : TWL_OK, error);
}

typedef struct {
    job *of;
    size_t points;
} shape_check;

static bool has_lost_its_shape(const store *kept, const char *name, void *context) {
    const shape_check *check = context;
    const path_text path = path_format("%s/%s", kept->folder, name);
    const bool lost = !format_1_is_whole(path.text, check->points);
    if (lost)
        remark_on_damage(check->of, path.text);
    return lost;
}

/* `stored` is a record or a trailer, which covers the realisations from `first` up to `end`. */
static bool files_are_whole(job *of, const json_t *stored, size_t case_index, size_t first,
                            size_t end, size_t points) {
    json_t *files = json_object_get(stored, "files");
    if (files) {
        const char *name = inventory_first_damaged(&of->kept, files);
        if (name)
            remark_on_damage(of, path_format("%s/%s", of->kept.folder, name).text);
        return !name;
    }
    shape_check check = {of, points};
    bool lost = first == 0 && claims_visit(&of->kept, path_format("%zu", case_index + 1).text,
                                           has_lost_its_shape, &check);
    for (size_t r = first; !lost && r < end && has_outputs(stored, WRITE_CHANNELS); r++)
        lost = claims_visit(&of->kept, realisation_owner(case_index, r).text, has_lost_its_shape,
                            &check);
    return !lost;
}

static bool may_resume(const job *of) {
    return of->kept.resumed && !of->options.force;
}

bool realisation_is_stored(const case_run *current, size_t realisation) {
    job *of = current->of;
    const path_text path = rows_path(&of->kept, current->index, realisation);
    if (!may_resume(of) || !path_exists(path.text))
        return false;
    if (!rows_are_whole(path.text)) {
        remark_on_damage(of, path.text);
        return false;
    }
    const size_t points = current->one.path.points;
    json_t *trailer = rows_trailer(path.text, stored_values(&current->one));
    const bool outdated = !trailer || is_outdated(trailer, current->revision);
    if (outdated)
        remark_on_revision(of, current->index);
    const bool stored =
        !outdated && has_outputs(trailer, realisation_outputs(of, realisation)) &&
        files_are_whole(of, trailer, current->index, realisation, realisation + 1, points);
    json_decref(trailer);
    return stored;
}

static bool can_add_plots(job *of, const json_t *record, size_t case_index) {
    const json_t *warnings = json_object_get(record, "warnings");
    bool missing = false;
    for (size_t i = 0; i < json_array_size(warnings); i++) {
        const char *note = json_string_value(json_array_get(warnings, i));
        missing |= note && strcmp(note, missing_plots_note) == 0;
    }
    if (!missing || !(of->options.write & WRITE_REPORT))
        return false;
    if (!of->tried_gnuplot)
        of->has_gnuplot = gnuplot_works();
    of->tried_gnuplot = true;
    if (of->has_gnuplot)
        error_set(first_remark(of, REMARK_PLOTS),
                  "%s: the page of case %zu was made without gnuplot; it and any others like it "
                  "are made again",
                  of->kept.folder, case_index + 1);
    return of->has_gnuplot;
}

/* A shard leaves a record that is only incomplete, since another may be writing it anew. */
static twl_status judge_record(job *of, size_t case_index, const json_t *record, bool *finished,
                               twl_error *error) {
    study_case one;
    const twl_status status = scenario_case(of->scenario, case_index, &one, error);
    /* A record of format 1 may hold a pass for a line that was never checked. */
    const bool outdated =
        status == TWL_OK && (is_outdated(record, case_revision(&one)) ||
                             (one.limits.title && !json_object_get(record, "files")));
    *finished = status == TWL_OK && !outdated && may_resume(of) &&
                has_outputs(record, of->options.write) &&
                files_are_whole(of, record, case_index, 0, one.realisations, one.path.points) &&
                !can_add_plots(of, record, case_index);
    case_free(&one);
    if (outdated) {
        remark_on_revision(of, case_index);
        (void)remove(record_path(of, case_index).text);
    }
    return status;
}

twl_status check_stored_case(job *of, size_t case_index, bool *finished, twl_error *error) {
    const path_text path = record_path(of, case_index);
    *finished = false;
    if (!of->kept.resumed || !path_exists(path.text))
        return TWL_OK;
    json_t *record = load_record(of, case_index);
    const bool sealed = json_object_get(record, "files") || json_object_get(record, "checksum");
    twl_status status = TWL_OK;
    if (!record || (sealed && !record_seal_holds(record)))
        remark_on_damage(of, path.text);
    else if (json_object_get(record, "written"))
        status = judge_record(of, case_index, record, finished, error);
    json_decref(record);
    if (status == TWL_OK && !*finished && of->kept.sole)
        (void)remove(path.text);
    return status;
}
