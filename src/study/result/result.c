#include "study/result/result.h"

#include "base/number.h"
#include "study/case_digest.h"
#include "study/result/judgement.h"

#include <stdlib.h>

static void note_underflow(twl_result *result) {
    const twl_network *pairs = result->solution.pairs;
    const size_t point = first_underflow(&result->solution);
    if (point < pairs->points)
        notes_add(&result->notes,
                  "at %s no signal gets through, or less than a double can hold (about 6000 dB), "
                  "so the loss is infinite",
                  si_label(pairs->frequencies[point], "Hz").text);
}

static twl_status name_columns(twl_result *result, const loop *path, twl_error *error) {
    arena *memory = &result->solution.memory;
    const size_t width = table_width(result->table);
    result->station_columns = station_columns(path);
    result->station_names = ARENA_NEW(memory, station_label, result->station_columns);
    result->loss_names = ARENA_NEW(memory, column_label, width);
    if (memory->failed)
        return FAIL_MEMORY(error);
    for (size_t column = 0; column < result->station_columns; column++)
        result->station_names[column] = station_column_name(path, column);
    for (size_t column = 0; column < width; column++)
        result->loss_names[column] = column_name(table_column(result->table, column));
    return TWL_OK;
}

static twl_status fill(twl_result *made, const study_case *one, const solve_options *how,
                       kept_start *kept, twl_error *error) {
    loop_solution *solution = &made->solution;
    TRY(loop_solve(&one->path, realisation_key(one->seed, made->realisation), how, kept, solution,
                   error));
    TRY(case_rates(made->scenario, one, solution, true, how->threads, &solution->memory,
                   &made->rates, error));
    TRY(name_columns(made, &one->path, error));
    notes_merge(&made->notes, &one->notes);
    note_underflow(made);
    if (one->measurement)
        TRY(judgement_add_notes(made, error));
    return made->notes.failed ? FAIL_MEMORY(error) : TWL_OK;
}

twl_status result_solve(const twl_scenario *scenario, size_t case_index, const study_case *one,
                        size_t realisation, const solve_options *how, kept_start *kept,
                        twl_result **result, twl_error *error) {
    twl_result *made = malloc(sizeof *made);
    *result = NULL;
    if (!made)
        return FAIL_MEMORY(error);
    *made = (twl_result){.scenario = scenario,
                         .case_index = case_index,
                         .realisation = realisation,
                         .engine = how->engine,
                         .need = one->need,
                         .table = table_of_loop(&one->path)};
    scenario_hold(scenario);
    const twl_status status = fill(made, one, how, kept, error);
    if (status == TWL_OK)
        *result = made;
    else
        twl_result_free(made);
    return status;
}

void twl_result_free(twl_result *result) {
    if (!result)
        return;
    judgement_free(result->ensemble);
    solution_free(&result->solution);
    notes_free(&result->notes);
    scenario_release(result->scenario);
    free(result);
}

const char *twl_result_warning(const twl_result *result, size_t index) {
    return notes_get(&result->notes, index);
}

const twl_network *twl_result_pairs(const twl_result *result) {
    return result->solution.pairs;
}

const twl_network *twl_result_wires(const twl_result *result) {
    return result->solution.wires;
}
