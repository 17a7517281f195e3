/* Hands out the work. Cases go in waves: first all their realisations, then their statistics, which
 * frees the disk that the realisations took. Ranks, and threads within a rank, each take the next
 * piece when they are free. */
#include "batch/schedule.h"

#include "base/memory_limit.h"
#include "base/threads.h"
#include "batch/realisation.h"
#include "batch/record.h"
#include "batch/resume.h"
#include "batch/statistics.h"
#include "batch/store/claims.h"
#include "batch/team.h"
#include "batch/work/crew.h"
#include "batch/work/work_order.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    job *of;
    size_t first, count;           /* its cases */
    size_t before;                 /* realisations in earlier waves */
    size_t starts[WAVE_CASES + 1]; /* of each case's realisations */
    work_order order;
    bool finished[WAVE_CASES];
    bool spent[WAVE_CASES]; /* this rank is to remove the stored realisations */
    crew threads;
} case_wave;

/* A case of a batch fails alone, as long as that can be written down. */
static void settle(case_wave *wave, size_t case_index, twl_status status, const twl_error *cause) {
    if (status == TWL_OK)
        return;
    if (status == TWL_CANCELLED || !scenario_varies(wave->of->scenario) ||
        record_failure(wave->of, case_index, cause->message, NULL) != TWL_OK)
        crew_stop(&wave->threads, status, cause);
}

static bool has_failed(const job *of, size_t case_index) {
    json_t *record = load_record(of, case_index);
    const bool failed = json_object_get(record, "message");
    json_decref(record);
    return failed;
}

static void do_statistics(void *context, case_run *current, size_t position) {
    case_wave *wave = context;
    const size_t index = wave->first + position;
    wave->spent[position] = wave->finished[position];
    if (wave->finished[position] || wave->of->scenario->sizes[index].realisations == 1 ||
        has_failed(wave->of, index))
        return;
    twl_error cause;
    twl_status status = case_run_load(current, index, &cause);
    if (status == TWL_OK)
        status = write_statistics(current, &cause);
    wave->spent[position] = status == TWL_OK;
    settle(wave, index, status, &cause);
}

static void do_realisation(void *context, case_run *current, size_t turn) {
    case_wave *wave = context;
    const work_unit unit = work_order_at(&wave->order, turn);
    job *of = wave->of;
    const size_t position = unit.position, realisation = unit.realisation,
                 index = wave->first + position, shards = of->options.shards;
    if (shards &&
        (wave->before + wave->starts[position] + realisation) % shards != of->options.shard)
        return;
    const double share = of->scenario->sizes[index].work / of->scenario->work *
                         (double)max_size(shards, 1) * team_size();
    twl_error cause;
    twl_status status = wave->finished[position] ? TWL_OK : case_run_load(current, index, &cause);
    if (wave->finished[position] || (status == TWL_OK && current->one.realisations > 1 &&
                                     realisation_is_stored(current, realisation)))
        monitor_advance(&of->watch, share);
    else if (status == TWL_OK)
        status = run_realisation(current, realisation, share, &cause);
    settle(wave, index, status, &cause);
}

static twl_status run_pass(case_wave *wave, size_t pieces, bool statistics, twl_error *error) {
    crew *all = &wave->threads;
    const int threads = wave->of->options.threads;
    const double available = memory_limit() / processes_on_machine();
    const size_t workers = (size_t)threads * (size_t)team_size();
    all->work = statistics ? do_statistics : do_realisation;
    all->grain = statistics ? 1 : work_order_grain(&wave->order, pieces, workers);
    const size_t slice =
        all->grain * (threads > 1 && pieces > 16 * workers * all->grain ? 4 * (size_t)threads : 1);
    if (team_size() == 1)
        crew_work(all, 0, pieces, available);
    for (size_t first;
         team_size() > 1 && !wave->of->watch.cancelled && (first = team_take(slice)) < pieces;)
        crew_work(all, first, min_size(pieces, first + slice), available);
    crew_drop_starts(all);
    twl_error cause;
    const twl_status synced = store_sync_all(&wave->of->kept, &cause);
    if (synced != TWL_OK)
        crew_stop(all, synced, &cause);
    /* Realisations go only once the statistics that replace them are on the disk. */
    for (size_t i = 0; synced == TWL_OK && i < wave->count; i++)
        if (wave->spent[i])
            forget_realisations(wave->of, wave->first + i);
    if (wave->of->watch.cancelled && team_size() > 1)
        team_take(pieces); /* leaves nothing for the others */
    return team_agree(crew_status(all, error), error);
}

static bool has_share_in(const case_wave *wave, size_t position) {
    const size_t shards = wave->of->options.shards, first = wave->before + wave->starts[position];
    return !shards || (wave->of->options.shard + shards - first % shards) % shards <
                          wave->starts[position + 1] - wave->starts[position];
}

/* Rank 0 alone looks at what is finished, so that all ranks act on one answer. */
static twl_status plan_wave(case_wave *wave, twl_error *error) {
    job *of = wave->of;
    const twl_scenario *scenario = of->scenario;
    wave->count =
        min_size(wave_size(scenario, (size_t)team_size()), scenario->vary.cases - wave->first);
    work_order_make(&wave->order, of, wave->first, wave->count);
    twl_status status = TWL_OK;
    for (size_t i = 0; i < wave->count; i++) {
        wave->starts[i + 1] = wave->starts[i] + scenario->sizes[wave->first + i].realisations;
        wave->finished[i] = wave->spent[i] = false;
        if (status == TWL_OK && team_rank() == 0 && has_share_in(wave, i))
            status = monitor_advance(&of->watch, 0)
                         ? check_stored_case(of, wave->first + i, &wave->finished[i], error)
                         : FAIL(error, TWL_CANCELLED, "cancelled");
    }
    /* The batch's own table and page show the outdated cases too. */
    if (status == TWL_OK && team_rank() == 0 && of->remarks[REMARK_OUTDATED].made)
        status = claims_remove(&of->kept, "batch", error);
    team_share(wave->finished, sizeof wave->finished);
    return team_agree(status, error);
}

static twl_status run_waves(case_wave *wave, twl_error *error) {
    for (; wave->first < wave->of->scenario->vary.cases; wave->first += wave->count) {
        TRY(plan_wave(wave, error));
        TRY(run_pass(wave, wave->starts[wave->count], false, error));
        if (!wave->of->options.shards && wave->starts[wave->count] > wave->count)
            TRY(run_pass(wave, wave->count, true, error));
        wave->before += wave->starts[wave->count];
    }
    return TWL_OK;
}

twl_status run_all_cases(job *of, twl_error *error) {
    case_wave *wave = calloc(1, sizeof *wave);
    twl_status status =
        team_agree(wave ? crew_open(&wave->threads, of, wave, error) : FAIL_MEMORY(error), error);
    if (status == TWL_OK && wave) {
        wave->of = of;
        status = run_waves(wave, error);
    }
    if (wave)
        crew_close(&wave->threads);
    free(wave);
    return status;
}
