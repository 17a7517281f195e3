#include "io/read_case.h"

#include "io/read_sweep.h"

#define LARGEST_SEED 9007199254740991LL /* every whole number up to here is a double */

void read_case(reader *in, source_cache *cache, study_case *made) {
    setting *config = made->config;
    if (setting_get(config, "model"))
        reader_fail(in, config,
                    "this is a cable, not a config; name it in a config's loop, or look at it with "
                    "`twistline rlcg`");
    if (!read_keys(in, config, "title sweep loop terminations seed"))
        return;
    made->title = read_text(in, config, "title", "");
    made->seed = (uint64_t)read_integer(in, config, "seed", 0, LARGEST_SEED, 1);
    made->path.frequencies =
        read_sweep(in, &made->memory, read_required(in, config, "sweep"), &made->path.points);
    if (reader_ok(in))
        read_loop(in, cache, &made->memory, config, &made->path, &made->cables);
}

twl_status case_prepare(study_case *one, const cable_effort *effort, twl_error *error) {
    for (const cable_entry *entry = one->cables; entry; entry = entry->next)
        TRY(cable_prepare(entry->cable, effort, error));
    return loop_prepare(&one->path, &one->memory, effort->notes, error);
}

void case_free(study_case *one) {
    for (const cable_entry *entry = one->cables; entry; entry = entry->next)
        cable_free(entry->cable);
    arena_free(&one->memory);
    *one = (study_case){0};
}
