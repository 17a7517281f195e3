/* Cases to results in memory, by the same steps and in the same order as into a folder. */
#include "base/memory_limit.h"
#include "base/number.h"
#include "batch/work/crew.h"
#include "batch/work/work_order.h"
#include "study/case_digest.h"
#include "study/result/judgement.h"

#include <stdlib.h>

#define DIGEST_BYTES 1e6 /* about what the curves of an ensemble's page take */

typedef struct {
    size_t first, count;
    twl_result **results;   /* of those cases */
    drawn_case **draws;     /* for each, its realisations; NULL if it has one */
    double work, available; /* of the whole call, and the bytes left for it */
    work_order order;
    crew threads;
} memory_wave;

static void settle(memory_wave *wave, size_t position, twl_status status, twl_error *cause) {
    if (status == TWL_OK)
        return;
    if (status != TWL_CANCELLED)
        name_failed_case(wave->threads.of->scenario, wave->first + position, cause);
    crew_stop(&wave->threads, status, cause);
}

static twl_status solve_and_keep(case_run *current, size_t realisation, const solve_options *how,
                                 drawn_case *draw, twl_error *error) {
    const study_case *one = &current->one;
    loop_solution solution;
    dsl_rates rates;
    twl_status status = loop_solve(&one->path, realisation_key(one->seed, realisation), how,
                                   case_run_kept(current, realisation), &solution, error);
    if (status == TWL_OK)
        status = case_rates(current->of->scenario, one, &solution, false, how->threads,
                            &solution.memory, &rates, error);
    if (status == TWL_OK)
        status = draw_keep(one, &solution, &rates, draw, error);
    solution_free(&solution);
    return status;
}

static twl_status realise(memory_wave *wave, case_run *current, work_unit unit, twl_error *error) {
    job *of = current->of;
    const size_t index = wave->first + unit.position;
    TRY(case_run_load(current, index, error));
    const solve_options how = {of->options.engine, current->threads, &of->watch,
                               of->scenario->sizes[index].work / wave->work};
    drawn_case *draws = wave->draws[unit.position];
    if (unit.realisation)
        return solve_and_keep(current, unit.realisation, &how, draws + unit.realisation, error);
    twl_result **result = wave->results + unit.position;
    TRY(result_solve(of->scenario, index, &current->one, 0, &how, case_run_kept(current, 0), result,
                     error));
    return draws ? draw_keep(&current->one, &(*result)->solution, &(*result)->rates, draws, error)
                 : TWL_OK;
}

static void do_realisation(void *context, case_run *current, size_t turn) {
    memory_wave *wave = context;
    const work_unit unit = work_order_at(&wave->order, turn);
    twl_error cause;
    settle(wave, unit.position, realise(wave, current, unit, &cause), &cause);
}

static void do_statistics(void *context, case_run *current, size_t position) {
    memory_wave *wave = context;
    const size_t count = current->of->scenario->sizes[wave->first + position].realisations;
    twl_error cause;
    if (wave->draws[position])
        settle(wave, position,
               judge_ensemble(wave->results[position], wave->draws[position], count,
                              current->threads, &current->of->watch, &cause),
               &cause);
}

static twl_status run_wave(memory_wave *wave, twl_error *error) {
    crew *all = &wave->threads;
    const case_size *sizes = all->of->scenario->sizes + wave->first;
    arena memory = {0};
    size_t turns = 0;
    wave->draws = ARENA_NEW(&memory, drawn_case *, wave->count);
    for (size_t i = 0; wave->draws && i < wave->count; turns += sizes[i++].realisations)
        if (sizes[i].realisations > 1)
            wave->draws[i] = ARENA_NEW(&memory, drawn_case, sizes[i].realisations);
    if (memory.failed)
        crew_stop(all, TWL_NO_MEMORY, &(twl_error){"out of memory"});
    work_order_make(&wave->order, all->of, wave->first, wave->count);
    all->work = do_realisation;
    all->grain = work_order_grain(&wave->order, turns, (size_t)all->of->options.threads);
    crew_work(all, 0, turns, wave->available);
    crew_drop_starts(all);
    all->work = do_statistics;
    all->grain = 1;
    if (turns > wave->count)
        crew_work(all, 0, wave->count, wave->available);
    for (size_t i = 0; wave->draws && i < wave->count; i++)
        for (size_t r = 0; wave->draws[i] && r < sizes[i].realisations; r++)
            free(wave->draws[i][r].values);
    arena_free(&memory);
    return crew_status(all, error);
}

/* The results stay, and the realisations of one wave wait beside them. */
static twl_status measure_job(memory_wave *wave, const twl_scenario *scenario, size_t count,
                              twl_error *error) {
    double kept = 0, waiting = 0;
    for (size_t i = 0; i < count; i++) {
        const case_size *size = &scenario->sizes[wave->first + i];
        const bool several = size->realisations > 1;
        wave->work += (double)size->work * size->realisations;
        kept +=
            size->network_bytes + several * (KEPT_STATISTICS * size->table_bytes + DIGEST_BYTES);
        waiting += several * size->realisations * (size->table_bytes + (double)sizeof(drawn_case));
    }
    kept += waiting * fmin(1, (double)wave_size(scenario, 1) / (double)count);
    const double needed = kept + scenario->memory;
    const double limit = memory_limit_for(needed * wave->threads.of->options.threads);
    wave->available = limit - kept;
    if (needed > limit && (count > 1 || waiting > 0))
        return FAIL(error, TWL_NO_MEMORY,
                    "%s: this needs about %s of memory, but there are only %s; run it into a "
                    "folder, or take fewer cases or realisations",
                    scenario->config->from.file, si_rounded(needed, "B").text,
                    si_rounded(limit, "B").text);
    return TWL_OK;
}

static twl_status run_waves(memory_wave *wave, job *of, size_t count, twl_error *error) {
    TRY(crew_open(&wave->threads, of, wave, error));
    TRY(measure_job(wave, of->scenario, count, error));
    for (; count; count -= wave->count, wave->first += wave->count, wave->results += wave->count) {
        wave->count = min_size(count, wave_size(of->scenario, 1));
        TRY(run_wave(wave, error));
    }
    monitor_finish(&of->watch);
    return TWL_OK;
}

twl_status twl_simulate_cases(const twl_scenario *scenario, size_t first, size_t count,
                              const twl_options *options, twl_result **results, twl_error *error) {
    for (size_t i = 0; i < count; i++)
        results[i] = NULL;
    TRY(check_case_index(scenario, first, error));
    if (!count)
        return TWL_OK;
    TRY(check_case_index(scenario, first + count - 1, error));
    job of = {.scenario = scenario, .options = options_resolved(options)};
    monitor_start(&of.watch, of.options.progress, of.options.user);
    memory_wave *wave = malloc(sizeof *wave); /* not zeroed: a small job uses little of its order */
    if (!wave)
        return FAIL_MEMORY(error);
    wave->first = first;
    wave->results = results;
    wave->work = 0;
    const twl_status status = run_waves(wave, &of, count, error);
    crew_close(&wave->threads);
    free(wave);
    for (size_t i = 0; status != TWL_OK && i < count; i++) {
        twl_result_free(results[i]);
        results[i] = NULL;
    }
    return status;
}
