/* The scanner, the tree, --set, and the readers of sweeps, loops, cables, limits, vary and tune. */
#include "fuzz.h"
#include "numbers.h"

#include "config/config_parse.h"
#include "config/override.h"
#include "config/read_case.h"
#include "config/read_tune.h"
#include "config/read_vary.h"

static void check_printing(arena *memory, const setting *tree) {
    buffer printed = {0};
    setting *again;
    config_print(&printed, tree);
    if (strlen(buffer_text(&printed)) == printed.length &&
        text_decode(&printed, "printed", NULL) == TWL_OK)
        require(config_parse(memory, buffer_text(&printed), tree->from, &again, NULL) == TWL_OK &&
                again->count == tree->count);
    buffer_free(&printed);
}

static void check_tuning(arena *memory, const setting *tree) {
    twl_error error = {""};
    reader in = {TWL_OK, &error, NULL};
    const tune_plan plan = read_tune(&in, memory, tree);
    require(reader_ok(&in) || strchr(error.message, ':'));
    for (size_t i = 0; reader_ok(&in) && i < plan.key_count; i++)
        require(plan.keys[i].min < plan.keys[i].max &&
                adjusted_setting(memory, &plan.keys[i], plan.keys[i].max));
}

static void read_as_its_kind(reader *in, source_cache *sources, study_case *one) {
    setting *tree = one->config;
    if (setting_get(tree, "model")) {
        source_resolve_cable(sources, in, &one->memory, tree);
        cable_free(reader_ok(in) ? cable_read(in, tree) : NULL);
        return;
    }
    check_tuning(&one->memory, tree);
    const vary_plan plan = read_vary(in, &one->memory, tree, NULL);
    for (size_t i = 0; reader_ok(in) && i < plan.count; i++)
        require(vary_label(&one->memory, &plan.axes[i], plan.cases / 2));
    vary_apply(sources, in, &one->memory, tree, &plan, plan.cases / 2);
    if (reader_ok(in))
        read_case(in, sources, one);
}

/* A first line that starts with "--set " is applied as that flag. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    buffer text = {0};
    study_case one = {0};
    source_cache sources = {0};
    twl_error error = {""};
    if (decode_config(data, size, &text)) {
        char *rest = text_after(text.data, "--set ") ? strchr(text.data, '\n') : NULL;
        if (rest)
            *rest++ = '\0';
        reader in = {config_parse(&one.memory, rest ? rest : text.data, (origin){"input", 1},
                                  &one.config, &error),
                     &error, &one.notes};
        if (reader_ok(&in)) {
            check_printing(&one.memory, one.config);
            override_all(&sources, &in, &one.memory, one.config,
                         (const char *[]){rest ? text.data + 6 : NULL, NULL});
            read_as_its_kind(&in, &sources, &one);
        }
        require(reader_ok(&in) || strchr(error.message, ':'));
    }
    case_free(&one);
    sources_free(&sources);
    buffer_free(&text);
    return 0;
}
