/* One realisation of one case, in memory. */
#include "analysis/losses.h"
#include "base/number.h"
#include "loop/station_table.h"
#include "study/options.h"
#include "study/scenario.h"

#include <stdlib.h>

struct twl_result {
    loop_solution solution;
    note_list notes;
    station_label *station_names; /* of the columns, in the solution's memory */
    size_t station_columns;
};

static void note_underflow(twl_result *result) {
    const twl_network *pairs = result->solution.pairs;
    const size_t point = first_underflow(&result->solution);
    if (point < pairs->points)
        notes_add(&result->notes,
                  "at %s no signal gets through, or less than a double can hold (about 6000 dB), "
                  "so the loss is infinite",
                  si_label(pairs->frequencies[point], "Hz").text);
}

static twl_status name_stations(twl_result *result, const loop *path, twl_error *error) {
    result->station_columns = station_columns(path);
    result->station_names =
        ARENA_NEW(&result->solution.memory, station_label, result->station_columns);
    if (!result->station_names)
        return FAIL_MEMORY(error);
    for (size_t column = 0; column < result->station_columns; column++)
        result->station_names[column] = station_column_name(path, column);
    return TWL_OK;
}

twl_status twl_simulate(const twl_scenario *scenario, size_t case_index, size_t realisation,
                        const twl_options *options, twl_result **result, twl_error *error) {
    twl_result *made = calloc(1, sizeof *made);
    *result = NULL;
    if (!made)
        return FAIL_MEMORY(error);
    const twl_options chosen = options_resolved(options);
    monitor watch;
    monitor_start(&watch, chosen.progress, chosen.user);
    const solve_options how = {chosen.engine, chosen.threads, &watch, 1};
    study_case one;
    twl_status status = scenario_case(scenario, case_index, &one, error);
    if (status == TWL_OK)
        status = case_prepare(&one, scenario->cables, chosen.engine,
                              &(cable_effort){chosen.threads, &watch}, error);
    if (status == TWL_OK)
        status = loop_solve(&one.path, realisation_key(one.seed, realisation), &how, NULL,
                            &made->solution, error);
    if (status == TWL_OK && one.path.station_count)
        status = name_stations(made, &one.path, error);
    notes_merge(&made->notes, &one.notes);
    if (status == TWL_OK)
        note_underflow(made);
    if (status == TWL_OK && made->notes.failed)
        status = FAIL_MEMORY(error);
    case_free(&one);
    if (status != TWL_OK) {
        twl_result_free(made);
        return status;
    }
    monitor_finish(&watch);
    *result = made;
    return TWL_OK;
}

void twl_result_free(twl_result *result) {
    if (!result)
        return;
    solution_free(&result->solution);
    notes_free(&result->notes);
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

twl_status twl_result_loss(const twl_result *result, twl_loss loss, twl_end driven, int victim,
                           int disturber, double *values, twl_error *error) {
    return solution_loss(&result->solution, loss, driven, victim, disturber, values, error);
}

const char *twl_result_stations(const twl_result *result, size_t column, double *values) {
    if (column >= result->station_columns)
        return NULL;
    for (size_t point = 0; values && point < result->solution.pairs->points; point++)
        values[point] = result->solution.stations[point * result->station_columns + column];
    return result->station_names[column].text;
}
