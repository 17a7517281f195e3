#include "batch/scenario.h"

#include "base/text.h"
#include "io/config_parse.h"
#include "io/override.h"

#include <stdlib.h>

static void make_case(reader *in, source_cache *sources, const twl_scenario *scenario,
                      study_case *made) {
    *made = (study_case){0};
    made->config = setting_add(&made->memory, NULL, NULL, SETTING_GROUP, scenario->config->from);
    if (made->config)
        setting_assign(&made->memory, made->config, scenario->config);
    if (reader_has_memory(in, &made->memory))
        read_case(in, sources, made);
}

twl_status scenario_case(const twl_scenario *scenario, size_t index, study_case *made,
                         twl_error *error) {
    *made = (study_case){0};
    if (index >= scenario->cases)
        return FAIL(error, TWL_INVALID, "there is no case %zu; the cases are 0 to %zu", index,
                    scenario->cases - 1);
    /* Loading read every file that any case names, so this copy gains no entry. */
    source_cache sources = scenario->sources;
    reader in = {TWL_OK, error, NULL};
    make_case(&in, &sources, scenario, made);
    return in.status;
}

static void check_cases(reader *in, twl_scenario *scenario) {
    study_case one;
    scenario->cases = 1;
    make_case(in, &scenario->sources, scenario, &one);
    if (reader_ok(in) && loop_memory(&one.path) > memory_limit())
        reader_fail(in, setting_get(one.config, "sweep"),
                    "%zu frequencies on %d conductors need about %.1f GB, but only %.1f GB are "
                    "there; use fewer frequencies",
                    one.path.points, one.path.layout.modes, loop_memory(&one.path) / 1e9,
                    memory_limit() / 1e9);
    case_free(&one);
}

static twl_status parse_given_text(twl_scenario *made, const char *text, twl_error *error) {
    buffer decoded = {0};
    buffer_puts(&decoded, text);
    twl_status status = text_decode(&decoded, "config", error);
    if (status == TWL_OK)
        status = config_parse(&made->sources.memory, buffer_text(&decoded), (origin){"config", 1},
                              &made->config, error);
    buffer_free(&decoded);
    return status;
}

static twl_status load(const char *path, const char *text, const char *const *settings,
                       twl_scenario **scenario, twl_error *error) {
    twl_scenario *made = calloc(1, sizeof *made);
    *scenario = NULL;
    if (!made)
        return FAIL_MEMORY(error);
    arena *memory = &made->sources.memory;
    reader in = {path ? config_parse_file(memory, path, &made->config, error)
                      : parse_given_text(made, text, error),
                 error, &made->notes};
    if (reader_ok(&in)) {
        made->sources.config = made->config->from.file;
        override_all(&made->sources, &in, memory, made->config, settings);
    }
    if (reader_ok(&in))
        check_cases(&in, made);
    memory->failed |= made->notes.failed;
    if (reader_has_memory(&in, memory))
        *scenario = made;
    else {
        notes_explain(&made->notes, in.status, error);
        twl_scenario_free(made);
    }
    return in.status;
}

twl_status twl_scenario_load(const char *path, const char *const *settings, twl_scenario **scenario,
                             twl_error *error) {
    return load(path, "", settings, scenario, error);
}

twl_status twl_scenario_parse(const char *text, const char *const *settings,
                              twl_scenario **scenario, twl_error *error) {
    return load(NULL, text, settings, scenario, error);
}

void twl_scenario_free(twl_scenario *scenario) {
    if (!scenario)
        return;
    sources_free(&scenario->sources);
    notes_free(&scenario->notes);
    free(scenario);
}

const char *twl_scenario_warning(const twl_scenario *scenario, size_t index) {
    return notes_get(&scenario->notes, index);
}
