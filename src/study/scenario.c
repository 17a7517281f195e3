#include "study/scenario.h"

#include "base/memory_limit.h"
#include "config/config_parse.h"
#include "config/override.h"
#include "linalg/kernel.h"
#include "study/measured.h"
#include "study/options.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#define LENT_FREQUENCY 1e7 /* Hz */

enum { LONGEST_SHOWN_VALUE = 160 }; /* a whole cable may be one */

static void make_case(reader *in, source_cache *sources, const twl_scenario *scenario, size_t index,
                      study_case *made) {
    arena *memory = &made->memory;
    const setting *base = scenario->config;
    made->config = setting_add(memory, NULL, NULL, SETTING_GROUP, base->from);
    FOR_EACH_ITEM (item, base) {
        setting *copy = made->config && strcmp(item->name, "vary") != 0
                            ? setting_add(memory, made->config, item->name, item->kind, item->from)
                            : NULL;
        if (copy)
            setting_assign(memory, copy, item);
    }
    if (reader_has_memory(in, memory))
        vary_apply(sources, in, memory, made->config, &scenario->vary, index);
    if (reader_has_memory(in, memory) && scenario->measured) {
        reader_adopt(
            in, NULL,
            measured_case(scenario->measured, scenario->differential, made, in->notes, in->error));
        read_judging(in, sources, made);
        read_measured_dsl(in, sources, scenario->measured, made);
    } else if (reader_ok(in)) {
        read_case(in, sources, made);
    }
}

twl_status check_case_index(const twl_scenario *scenario, size_t index, twl_error *error) {
    if (index >= scenario->vary.cases)
        return FAIL(error, TWL_INVALID, "there is no case %zu; the cases are 0 to %zu", index,
                    scenario->vary.cases - 1);
    return TWL_OK;
}

twl_status scenario_case(const twl_scenario *scenario, size_t index, study_case *made,
                         twl_error *error) {
    *made = (study_case){0};
    TRY(check_case_index(scenario, index, error));
    /* Loading read every file that any case names, so this copy gains no entry. */
    source_cache sources = scenario->sources;
    reader in = {TWL_OK, error, &made->notes};
    make_case(&in, &sources, scenario, index, made);
    return in.status;
}

void describe_case(buffer *out, const twl_scenario *scenario, size_t index, bool keys) {
    arena memory = {0};
    for (size_t i = 0; i < scenario->vary.count; i++) {
        const vary_axis *axis = &scenario->vary.axes[i];
        const char *value = vary_label(&memory, axis, index);
        char shown[LONGEST_SHOWN_VALUE];
        text_shorten(shown, sizeof shown, value ? value : "");
        buffer_printf(out, "%s%s%s%s", i ? ", " : "", keys ? axis->key : "", keys ? " = " : "",
                      shown);
    }
    out->failed |= memory.failed;
    arena_free(&memory);
}

const char *title_of_case(buffer *room, const twl_scenario *scenario, size_t index,
                          const char *title) {
    if (!scenario_varies(scenario))
        return title;
    buffer_printf(room, "%s%scase %zu: ", title, *title ? ", " : "", index + 1);
    describe_case(room, scenario, index, true);
    return buffer_text(room);
}

void name_failed_case(const twl_scenario *scenario, size_t index, twl_error *error) {
    if (!scenario_varies(scenario) || !error)
        return;
    buffer values = {0};
    describe_case(&values, scenario, index, true);
    const twl_error cause = *error;
    error_set(error, "%s (in case %zu: %s)", cause.message, index + 1, buffer_text(&values));
    buffer_free(&values);
}

static void measure_case(twl_scenario *scenario, size_t index, const study_case *one) {
    const loop *path = &one->path;
    const double points = (double)path->points, pairs = path->layout.pairs,
                 wires = path->layout.wires, count = (double)one->realisations;
    const double table = points * (double)table_width(table_of_loop(path)),
                 channel = 4 * points * pairs * pairs,
                 networks = 8 * points * (pairs * pairs + wires * wires);
    double steps = 10 * points;
    for (size_t i = 0; i < path->count; i++)
        if (path->elements[i]->cut.period == 0)
            steps += (double)path->elements[i]->cut.count * fmin(points, 64);
    const case_size size = {(uint32_t)one->realisations,
                            (float)(steps * pow(path->layout.modes + 1, 3)), (float)(8 * networks),
                            (float)(8 * table), length_sweep_add(&scenario->lengths, index, path)};
    scenario->sizes[index] = size;
    scenario->units += count;
    scenario->has_rates |= one->dsl != NULL;
    scenario->most_pairs = fmax(scenario->most_pairs, pairs);
    scenario->work += count * size.work;
    scenario->memory = fmax(scenario->memory, loop_memory(path));
    scenario->table_values += table * (count > 1 ? 5 : 2);
    scenario->network_values += networks;
    scenario->channel_values += channel;
    scenario->ensemble_values += count > 1 ? count * table : 0;
    scenario->largest_ensemble = fmax(scenario->largest_ensemble, count > 1 ? count * table : 0);
    scenario->ensemble_channels += count * channel;
    const random_key hash = setting_hash(one->config);
    scenario->fingerprint = random_branch_bytes(scenario->fingerprint, &hash, sizeof hash);
}

static void check_cases(reader *in, twl_scenario *scenario, monitor *watch) {
    double available = INFINITY;
    scenario->sizes = ARENA_NEW(&scenario->sources.memory, case_size, scenario->vary.cases);
    if (reader_ok(in))
        scenario->lengths = length_sweep_start(&scenario->vary, &scenario->sources.memory);
    for (size_t index = 0;
         index < scenario->vary.cases && reader_has_memory(in, &scenario->sources.memory);
         index++) {
        study_case one = {0};
        make_case(in, &scenario->sources, scenario, index, &one);
        const setting *sweep = setting_get(one.config, "sweep");
        if (reader_ok(in) && isinf(available))
            available = memory_limit_for(loop_memory(&one.path));
        if (reader_ok(in) && loop_memory(&one.path) > available)
            reader_fail(in, sweep ? sweep : one.config,
                        "%zu frequencies on %d conductors need about %.1f GB of memory, but there "
                        "are only %.1f GB; use fewer frequencies",
                        one.path.points, one.path.layout.modes, loop_memory(&one.path) / 1e9,
                        available / 1e9);
        if (reader_ok(in))
            measure_case(scenario, index, &one);
        else
            name_failed_case(scenario, index, in->error);
        case_free(&one);
        if (reader_ok(in) && !monitor_advance(watch, 1 / (double)scenario->vary.cases))
            reader_adopt(in, NULL, FAIL(in->error, TWL_CANCELLED, "cancelled"));
    }
    if (reader_ok(in))
        length_sweep_finish(&scenario->lengths);
    scenario->fingerprint = sources_hash_networks(&scenario->sources, scenario->fingerprint);
}

static random_key identity_of(const char *path) {
    char whole[PATH_MAX];
    if (realpath(path, whole))
        path = whole;
    return random_branch_bytes((random_key){0, 0}, path, strlen(path));
}

/* Step responses choose their own frequencies, but a case cannot be read without one. Nothing is
 * to be judged on it. */
static void lend_sweep(arena *memory, setting *config) {
    if (setting_get(config, "sweep") || setting_get(config, "dsl") ||
        setting_get(config, "measurement"))
        return;
    setting_remove(config, "limits");
    setting *sweep = setting_add(memory, config, "sweep", SETTING_GROUP, config->from),
            *list = setting_add(memory, sweep, "frequencies", SETTING_LIST, config->from);
    setting_add_number(memory, list, NULL, LENT_FREQUENCY, config->from);
}

/* Takes over `made`, whose config has been parsed with the given status. */
static twl_status check_and_keep(twl_scenario *made, twl_status status, const char *const *settings,
                                 const twl_options *options, twl_scenario **scenario,
                                 twl_error *error) {
    monitor watch;
    monitor_start(&watch, options->progress, options->user);
    arena *memory = &made->sources.memory;
    reader in = {status == TWL_OK ? blas_check(error) : status, error, &made->notes};
    made->cables = cable_cache_new();
    memory->failed |= !made->cables;
    if (reader_ok(&in)) {
        made->sources.config = made->config->from.file;
        made->identity = made->config->from.line || made->measured
                             ? identity_of(made->config->from.file)
                             : setting_hash(made->config);
        if (made->measured)
            override_flags(&made->sources, &in, memory, made->config, settings);
        else
            override_all(&made->sources, &in, memory, made->config, settings);
        if (options->for_tdr)
            lend_sweep(memory, made->config);
        made->vary = read_vary(&in, memory, made->config, settings);
        check_cases(&in, made, &watch);
    }
    memory->failed |= made->notes.failed;
    if (reader_has_memory(&in, memory)) {
        monitor_finish(&watch);
        *scenario = made;
    } else {
        notes_explain(&made->notes, in.status, error);
        twl_scenario_free(made);
    }
    return in.status;
}

static twl_status load(const char *path, const char *text, const char *const *settings,
                       const twl_options *options, twl_scenario **scenario, twl_error *error) {
    twl_scenario *made = calloc(1, sizeof *made);
    *scenario = NULL;
    if (!made)
        return FAIL_MEMORY(error);
    arena *memory = &made->sources.memory;
    twl_status status = text
                            ? config_parse_given(memory, path, text, "config", &made->config, error)
                            : config_parse_file(memory, path, &made->config, error);
    for (size_t i = 0; options && i < options->given_count && status == TWL_OK; i++)
        status = sources_give_network(&made->sources, options->given[i].name,
                                      options->given[i].network, error);
    return check_and_keep(made, status, settings, options ? options : &(twl_options){0}, scenario,
                          error);
}

twl_status twl_scenario_load(const char *path, const char *const *settings, twl_scenario **scenario,
                             twl_error *error) {
    return load(path, path ? NULL : "", settings, NULL, scenario, error);
}

twl_status twl_scenario_parse(const char *text, const char *const *settings,
                              twl_scenario **scenario, twl_error *error) {
    return load("config", text, settings, NULL, scenario, error);
}

twl_status twl_scenario_new(const char *path, const char *text, const char *const *settings,
                            const twl_options *options, twl_scenario **scenario, twl_error *error) {
    *scenario = NULL;
    TRY(check_given(path, text, "config", error));
    return load(path, text, settings, options, scenario, error);
}

twl_status scenario_of_network(const twl_network *network, const twl_options *options, bool copy,
                               twl_scenario **scenario, twl_error *error) {
    const char *settings[JUDGING_OPTIONS + 1] = {NULL};
    for (size_t i = 0, count = 0; i < JUDGING_OPTIONS; i++)
        if (options->judging[i])
            settings[count++] = options->judging[i];
    twl_scenario *made = calloc(1, sizeof *made);
    *scenario = NULL;
    if (!made)
        return FAIL_MEMORY(error);
    const char *name = network_name(network);
    twl_status status =
        config_parse_given(&made->sources.memory, NULL, "", name, &made->config, error);
    if (status == TWL_OK && copy)
        status = sources_give_network(&made->sources, name, network, error);
    made->measured = copy ? sources_given_network(&made->sources, name) : network;
    made->differential = options->differential;
    made->fingerprint = network_hash(network, (random_key){made->differential, 0});
    return check_and_keep(made, status, settings, &(twl_options){0}, scenario, error);
}

void scenario_hold(const twl_scenario *scenario) {
    ((twl_scenario *)scenario)->results++;
}

void scenario_release(const twl_scenario *held) {
    twl_scenario *scenario = (twl_scenario *)held;
    if (scenario->results-- > 0)
        return;
    sources_free(&scenario->sources);
    notes_free(&scenario->notes);
    free(scenario);
}

void twl_scenario_free(twl_scenario *scenario) {
    if (!scenario)
        return;
    cable_cache_free(scenario->cables);
    scenario_release(scenario);
}

const char *twl_scenario_warning(const twl_scenario *scenario, size_t index) {
    return notes_get(&scenario->notes, index);
}

size_t twl_scenario_cases(const twl_scenario *scenario) {
    return scenario->vary.cases;
}

size_t twl_scenario_realisations(const twl_scenario *scenario, size_t case_index) {
    return case_index < scenario->vary.cases ? scenario->sizes[case_index].realisations : 0;
}

const char *twl_scenario_varied(const twl_scenario *scenario, size_t index) {
    return index < scenario->vary.count ? scenario->vary.axes[index].key : NULL;
}

twl_status twl_scenario_value(const twl_scenario *scenario, size_t case_index, const char *key,
                              char **text, double *number, twl_error *error) {
    *text = NULL;
    TRY(check_case_index(scenario, case_index, error));
    const vary_axis *axis = scenario->vary.axes, *end = axis + scenario->vary.count;
    while (axis < end && strcmp(axis->key, key) != 0)
        axis++;
    if (axis == end)
        return FAIL(error, TWL_INVALID, "%s is not among the keys that are varied", key);
    arena memory = {0};
    const char *label = vary_label(&memory, axis, case_index);
    *text = memory.failed ? NULL : strdup(label);
    *number = vary_number(axis, case_index);
    arena_free(&memory);
    return *text ? TWL_OK : FAIL_MEMORY(error);
}
