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
#include "batch/work_order.h"

#include <omp.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    job *of;
    size_t first, count;           /* its cases */
    size_t before;                 /* realisations in earlier waves */
    size_t starts[WAVE_CASES + 1]; /* of each case's realisations */
    work_order order;
    size_t grain; /* pieces that a thread takes at once */
    bool finished[WAVE_CASES];
    bool spent[WAVE_CASES]; /* this rank is to remove the stored realisations */
    bool statistics;        /* the second pass */
    case_run *runs;
    atomic_int status; /* of a failure that stops the job */
    twl_error error;
} case_wave;

static void stop_job(case_wave *wave, twl_status status, const twl_error *cause) {
    int none = TWL_OK;
    if (atomic_compare_exchange_strong(&wave->status, &none, (int)status))
        wave->error = *cause;
    wave->of->watch.cancelled = true;
}

/* A case of a batch fails alone, as long as that can be written down. */
static void settle(case_wave *wave, size_t case_index, twl_status status, const twl_error *cause) {
    if (status == TWL_OK)
        return;
    if (status == TWL_CANCELLED || !scenario_varies(wave->of->scenario) ||
        record_failure(wave->of, case_index, cause->message, NULL) != TWL_OK)
        stop_job(wave, status, cause);
}

static bool has_failed(const job *of, size_t case_index) {
    json_t *record = load_record(of, case_index);
    const bool failed = json_object_get(record, "message");
    json_decref(record);
    return failed;
}

static void do_statistics(case_wave *wave, case_run *current, size_t position) {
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

static void do_realisation(case_wave *wave, case_run *current, size_t turn) {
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

static void take_pieces(case_wave *wave, case_run *current, atomic_size_t *next, size_t end) {
    monitor *watch = &wave->of->watch;
    for (size_t first;
         monitor_advance(watch, 0) && (first = atomic_fetch_add(next, wave->grain)) < end;)
        for (size_t piece = first; piece < min_size(end, first + wave->grain) && !watch->cancelled;
             piece++)
            (wave->statistics ? do_statistics : do_realisation)(wave, current, piece);
}

/* With few pieces, or large ones, the threads work inside each piece instead. */
static void run_pieces(case_wave *wave, size_t first, size_t end, double available) {
    const int threads = wave->of->options.threads;
    const bool side_by_side = threads > 1 && end - first >= 4 * (size_t)threads &&
                              2 * wave->of->scenario->memory * threads < available;
    for (int i = 0; i < threads; i++)
        wave->runs[i].threads = side_by_side ? 1 : threads;
    atomic_size_t next = first;
    atomic_int busy = 0;
    if (!side_by_side) {
        take_pieces(wave, wave->runs, &next, end);
        return;
    }
#pragma omp parallel num_threads(threads)
    {
        busy++;
        take_pieces(wave, &wave->runs[omp_get_thread_num()], &next, end);
        monitor_leave(&wave->of->watch, &busy);
    }
}

static twl_status run_pass(case_wave *wave, size_t pieces, twl_error *error) {
    const int threads = wave->of->options.threads;
    const double available = memory_limit() / processes_on_machine();
    const size_t workers = (size_t)threads * (size_t)team_size(),
                 family = wave->order.largest_family;
    /* Workers that split one realisation of a family must each build the start of its cable. */
    wave->grain = !wave->statistics && pieces >= family * workers ? family : 1;
    const size_t slice =
        wave->grain *
        (threads > 1 && pieces > 16 * workers * wave->grain ? 4 * (size_t)threads : 1);
    if (team_size() == 1)
        run_pieces(wave, 0, pieces, available);
    for (size_t first;
         team_size() > 1 && !wave->of->watch.cancelled && (first = team_take(slice)) < pieces;)
        run_pieces(wave, first, min_size(pieces, first + slice), available);
    for (int i = 0; i < threads; i++)
        kept_start_clear(&wave->runs[i].kept);
    twl_error cause;
    const twl_status synced = store_sync_all(&wave->of->kept, &cause);
    if (synced != TWL_OK)
        stop_job(wave, synced, &cause);
    /* Realisations go only once the statistics that replace them are on the disk. */
    for (size_t i = 0; synced == TWL_OK && i < wave->count; i++)
        if (wave->spent[i])
            forget_realisations(wave->of, wave->first + i);
    if (wave->of->watch.cancelled) {
        stop_job(wave, TWL_CANCELLED, &(twl_error){"cancelled"});
        if (team_size() > 1)
            team_take(pieces); /* leaves nothing for the others */
        error_set(error, "%s", wave->error.message);
    }
    return team_agree((twl_status)wave->status, error);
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
    const size_t workers = (size_t)team_size(),
                 most = (size_t)fmin(
                     WAVE_CASES,
                     fmax((double)workers, WAVE_BYTES / fmax(1, 8 * scenario->largest_ensemble)));
    wave->count = min_size(most, scenario->vary.cases - wave->first);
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
        wave->statistics = false;
        TRY(run_pass(wave, wave->starts[wave->count], error));
        wave->statistics = true;
        if (!wave->of->options.shards && wave->starts[wave->count] > wave->count)
            TRY(run_pass(wave, wave->count, error));
        wave->before += wave->starts[wave->count];
    }
    return TWL_OK;
}

twl_status run_all_cases(job *of, twl_error *error) {
    case_wave *wave = calloc(1, sizeof *wave);
    case_run *runs = calloc((size_t)of->options.threads, sizeof *runs);
    twl_status status = team_agree(wave && runs ? TWL_OK : FAIL_MEMORY(error), error);
    if (status == TWL_OK && wave && runs) {
        wave->of = of;
        wave->runs = runs;
        for (int i = 0; i < of->options.threads; i++)
            runs[i].of = of;
        status = run_waves(wave, error);
        for (int i = 0; i < of->options.threads; i++)
            case_run_clear(&runs[i]);
    }
    free(wave);
    free(runs);
    return status;
}
