#include "config/read_case.h"

#include "analysis/ensemble.h"
#include "base/bounds.h"
#include "base/number.h"
#include "config/read_dsl.h"
#include "config/read_limits.h"
#include "config/read_measurement.h"
#include "config/read_sweep.h"
#include "loop/loop_read.h"

#define LARGEST_SEED 9007199254740991LL /* every whole number up to here is a double */

void read_judging(reader *in, source_cache *cache, study_case *made) {
    const setting *fit = setting_get(made->config, "fit");
    read_keys(in, fit, "start stop");
    made->band.start = read_quantity(in, fit, "start", UNIT_HERTZ, POSITIVE, 0);
    made->band.stop = read_quantity(in, fit, "stop", UNIT_HERTZ, POSITIVE, 0);
    if (made->band.stop > 0 && made->band.stop <= made->band.start)
        reader_fail(in, fit, "the fit's stop is not above its start; a plain number is in hertz");
    setting *limits = setting_get(made->config, "limits");
    if (!limits || !reader_ok(in))
        return;
    const place where = place_of(limits->from);
    made->limits = read_limits(in, cache, &made->memory, limits);
    if (!reader_ok(in) || !made->limits.title)
        return;
    limits_note_mismatch(&made->limits, &made->path, where.text, in->notes);
    const judged_band band = band_judged(&made->limits, &made->path);
    if (band.lowest <= band.highest)
        return;
    const limit_line *first = made->limits.lines;
    reader_adopt(in, NULL,
                 FAIL(in->error, TWL_INVALID,
                      "%s: no limit line applies to this loop and sweep, so nothing would be "
                      "checked; the %s limit from %s to %s does not, since %s",
                      where.text, loss_title(first->loss), si_label(first->start, "Hz").text,
                      si_label(first->stop, "Hz").text,
                      why_unchecked(&made->limits, first, &made->path)));
}

bool case_is_random(const study_case *one) {
    for (const cable_entry *entry = one->path.cables; entry; entry = entry->next)
        if (entry->cable->shortest_correlation > 0)
            return true;
    return false;
}

static void resolve_cable(void *cache, reader *in, arena *memory, setting *value) {
    source_resolve_cable(cache, in, memory, value);
}

static const twl_network *find_network(void *cache, reader *in, const setting *name) {
    return source_network(cache, in, name);
}

void read_case(reader *in, source_cache *cache, study_case *made) {
    setting *config = made->config;
    if (setting_get(config, "model"))
        reader_fail(in, config,
                    "this is a cable, not a config; name it in a config's loop, or look at it with "
                    "`twistline rlcg`");
    if (!read_keys(
            in, config,
            "title sweep loop terminations limits fit seed realisations vary measurement tune dsl"))
        return;
    setting_remove(config, "tune"); /* no part of a case, or of its fingerprint */
    made->title = read_text(in, config, "title", "");
    made->seed = (uint64_t)read_integer(in, config, "seed", 0, LARGEST_SEED, 1);
    made->realisations = (size_t)read_integer(in, config, "realisations", 1, MOST_REALISATIONS, 1);
    const setting *measured = setting_get(config, "measurement");
    made->measurement = read_measurement(in, cache, &made->memory, measured);
    const setting *sweep = setting_get(config, "sweep");
    made->dsl = read_dsl(in, cache, &made->memory, setting_get(config, "dsl"));
    if (made->dsl && !sweep) {
        made->path.frequencies = made->dsl->frequencies;
        made->path.points = made->dsl->tones;
    } else if (made->measurement && !sweep) {
        made->path.frequencies = made->measurement->file->frequencies;
        made->path.points = made->measurement->file->points;
    } else if (sweep) {
        made->path.frequencies = read_sweep(in, &made->memory, sweep, &made->path.points);
    } else {
        reader_fail(in, config,
                    "%s has no \"sweep\"; add one such as sweep = { start = \"1 MHz\"; stop = "
                    "\"100 MHz\"; };",
                    setting_key(config));
    }
    if (reader_ok(in) && made->dsl)
        match_dsl(in, &made->memory, sweep, made->path.frequencies, made->path.points, made->dsl);
    if (reader_ok(in))
        read_loop(in, &(loop_sources){cache, resolve_cable, find_network}, &made->memory, config,
                  &made->path);
    if (reader_ok(in) && made->measurement)
        match_measurement(in, &made->memory, measured, &made->path, made->measurement);
    read_judging(in, cache, made);
    if (!reader_ok(in) || made->realisations == 1)
        return;
    if (!case_is_random(made))
        reader_warn(in, setting_get(config, "realisations"),
                    "nothing in the loop is random, so its realisations are all the same");
    else if (made->realisations < ENOUGH_FOR_ONE_PERCENT)
        reader_warn(in, setting_get(config, "realisations"),
                    "%zu realisations are too few for a 1%% figure, so worst-1pct.csv is little "
                    "more than the worst seen; use %d or more",
                    made->realisations, ENOUGH_FOR_ONE_PERCENT);
}

static void note_coarse_sweep(study_case *one) {
    const sweep_need *need = &one->need;
    const setting *given = setting_get(one->config, "sweep");
    char advice[96] = "use a narrower band";
    if (need->points <= MOST_FREQUENCIES)
        format_text(advice, sizeof advice,
                    one->dsl ? "leave dsl out, and sweep with points = %.0f; spacing = \"linear\";"
                    : given  ? "sweep with points = %.0f; spacing = \"linear\";"
                             : "measure at %.0f evenly spaced points",
                    need->points);
    notes_add(&one->notes,
              "%s: " COARSE_SWEEP ": it steps by up to %s, and a round trip of %s needs %s; %s",
              given ? place_of(given->from).text : one->title, si_rounded(need->widest, "Hz").text,
              si_rounded(need->round_trip, "s").text, si_rounded(need->step, "Hz").text, advice);
}

twl_status case_prepare(study_case *one, cable_cache *cache, engine_kind engine,
                        const cable_effort *effort, twl_error *error) {
    TRY(loop_prepare(&one->path, cache, effort, engine, &one->memory, &one->notes, error));
    TRY(find_sweep_need(&one->limits, &one->path, &one->need, error));
    if (one->need.coarse)
        note_coarse_sweep(one);
    return TWL_OK;
}

void case_free(study_case *one) {
    loop_release_cables(&one->path);
    notes_free(&one->notes);
    arena_free(&one->memory);
    *one = (study_case){0};
}
