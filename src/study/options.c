#include "study/options.h"

#include "base/bounds.h"
#include "base/number.h"
#include "base/settings/reader.h"
#include "base/text.h"
#include "base/threads.h"

#include <stdlib.h>
#include <string.h>

static const twl_options defaults = {
    .engine = ENGINE_AUTO, .write = WRITE_LOSSES | WRITE_TOUCHSTONE | WRITE_MAT | WRITE_REPORT};

twl_options options_resolved(const twl_options *options) {
    twl_options resolved = options ? *options : defaults;
    resolved.threads = resolved.threads ? threads_granted(resolved.threads) : threads_by_default();
    return resolved;
}

const char *engine_name(engine_kind engine) {
    static const char *const names[] = {"auto", "direct", "lapack"};
    return names[engine];
}

twl_status twl_options_new(twl_options **options, twl_error *error) {
    *options = malloc(sizeof **options);
    if (!*options)
        return FAIL_MEMORY(error);
    **options = defaults;
    return TWL_OK;
}

void twl_options_free(twl_options *options) {
    for (size_t i = 0; options && i < JUDGING_OPTIONS; i++)
        free(options->judging[i]);
    for (size_t i = 0; options && i < options->given_count; i++)
        free(options->given[i].name);
    if (options)
        free(options->given);
    free(options);
}

twl_status twl_options_give_network(twl_options *options, const char *name,
                                    const twl_network *network, twl_error *error) {
    const size_t count = options->given_count;
    if (count == MOST_ELEMENTS)
        return FAIL(error, TWL_INVALID, "too many networks; the limit is %d", MOST_ELEMENTS);
    for (size_t i = 0; i < count; i++)
        if (strcmp(options->given[i].name, name) == 0)
            return FAIL(error, TWL_INVALID, "two networks are named \"%s\"; rename one", name);
    given_network *longer = realloc(options->given, (count + 1) * sizeof *longer);
    if (longer)
        options->given = longer;
    char *kept = longer ? strdup(name) : NULL;
    if (!kept)
        return FAIL_MEMORY(error);
    longer[options->given_count++] = (given_network){kept, network};
    return TWL_OK;
}

void twl_options_on_progress(twl_options *options, twl_progress *progress, void *user) {
    options->progress = progress;
    options->user = user;
}

/* Reads the value as a setting, so that its errors read like those of a config. */
static int choose(reader *in, setting *value, const char *words) {
    const setting group = {.first = value, .from = value->from};
    return read_choice(in, &group, value->name, words, -1);
}

static unsigned read_outputs(reader *in, setting value) {
    unsigned outputs = 0;
    for (const char *at = value.text; at;) {
        char word[64];
        at = text_skip_blanks(at);
        format_text(word, sizeof word, "%.*s", (int)strcspn(at, ","), at);
        value.text = word;
        outputs |= (1U << choose(in, &value, "none losses touchstone mat report channels")) >> 1;
        at = strchr(at, ',');
        at = at ? at + 1 : NULL;
    }
    return outputs;
}

static void read_shard(reader *in, const setting *given, twl_options *options) {
    char *slash, *end = NULL;
    const long shard = strtol(given->text, &slash, 10),
               shards = *slash == '/' ? strtol(slash + 1, &end, 10) : 0;
    if (!end || *end || shard < 1 || shard > shards)
        reader_fail(in, given, "shard is \"%s\"; write K/N, with K from 1 to N", given->text);
    options->shard = (size_t)shard - 1;
    options->shards = (size_t)shards;
}

static double read_rise(reader *in, const setting *given) {
    const double rise = read_value(in, given, UNIT_NANOSECOND, POSITIVE) / 1e9;
    if (rise < 1e-12 || rise > 1e-2)
        reader_fail(in, given,
                    "rise is %s; the limits are 1 ps and 10000 us, and a plain number is in ns",
                    si_label(rise, "s").text);
    return rise;
}

static double read_velocity(reader *in, const setting *given) {
    const double share = read_value(in, given, UNIT_FRACTION, POSITIVE);
    if (share < 0.01 || share > 1)
        reader_fail(in, given,
                    "velocity is a share of light's, from 1%% to 100%%, such as 0.69 or 69%%");
    return share * LIGHT_SPEED;
}

static twl_status keep_judging(twl_options *options, int index, const char *value,
                               twl_error *error) {
    static const char *const keys[JUDGING_OPTIONS] = {"limits", "fit.start", "fit.stop", "dsl"};
    buffer text = {0};
    buffer_printf(&text, "%s=%s", keys[index], value);
    free(options->judging[index]);
    return buffer_finish(&text, &options->judging[index], error);
}

twl_status twl_options_set(twl_options *options, const char *name, const char *value,
                           twl_error *error) {
    const int judging = text_word_index("limits fit-start fit-stop dsl", name, false);
    if (judging >= 0)
        return keep_judging(options, judging, value, error);
    char flag[64];
    format_text(flag, sizeof flag, "--%s", name);
    setting given = {.kind = SETTING_TEXT, .name = name, .text = value, .from = {flag, 0}};
    reader in = {TWL_OK, error, NULL};
    twl_options changed = *options;
    if (strcmp(name, "engine") == 0)
        changed.engine = (engine_kind)choose(&in, &given, "auto direct lapack");
    else if (strcmp(name, "threads") == 0)
        changed.threads = (int)read_whole(&in, &given, 1, MOST_THREADS);
    else if (strcmp(name, "write") == 0)
        changed.write = read_outputs(&in, given);
    else if (strcmp(name, "shard") == 0)
        read_shard(&in, &given, &changed);
    else if (strcmp(name, "force") == 0)
        changed.force = !*value || choose(&in, &given, "false true");
    else if (strcmp(name, "differential") == 0)
        changed.differential = !*value || choose(&in, &given, "false true");
    else if (strcmp(name, "for") == 0)
        changed.for_tdr = choose(&in, &given, "run tdr");
    else if (strcmp(name, "rise") == 0)
        changed.rise = read_rise(&in, &given);
    else if (strcmp(name, "from") == 0)
        changed.from = (twl_end)choose(&in, &given, "near far");
    else if (strcmp(name, "velocity") == 0)
        changed.velocity = read_velocity(&in, &given);
    else if (strcmp(name, "length") == 0)
        changed.length = read_value(&in, &given, UNIT_METRE, POSITIVE);
    else
        return FAIL(error, TWL_INVALID, "there is no option \"%s\"", name);
    if (reader_ok(&in))
        *options = changed;
    return in.status;
}
