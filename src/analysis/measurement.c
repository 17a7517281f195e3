#include "analysis/measurement.h"

#include "loop/element_file.h"

static twl_status solve_alone(loop *alone, arena *memory, note_list *notes, loop_solution *solution,
                              twl_error *error) {
    monitor watch;
    monitor_start(&watch, NULL, NULL);
    TRY(loop_prepare(alone, NULL, &(cable_effort){1, &watch}, ENGINE_AUTO, memory, notes, error));
    return loop_solve(alone, (random_key){0, 0}, &(solve_options){ENGINE_AUTO, 1, &watch, 1}, NULL,
                      solution, error);
}

twl_status measurement_solve(const measurement *of, const loop *path, size_t points,
                             const double *frequencies, note_list *notes, loop_solution *solution,
                             twl_error *error) {
    *solution = (loop_solution){0};
    arena memory = {0};
    loop_element *element = element_of_network(&memory, of->file, of->order, of->single_ended);
    if (!element) {
        arena_free(&memory);
        return FAIL_MEMORY(error);
    }
    if (of->single_ended)
        element->layout = layout_of_wires(of->file->ports / 2, path->layout.pairs, NULL);
    element->width = element->layout.pairs;
    loop alone = {.layout = element->layout,
                  .far_layout = element->layout,
                  .first = element,
                  .elements = &element,
                  .count = 1,
                  .ends = {path->ends[0], path->ends[1]},
                  .frequencies = frequencies,
                  .points = points};
    const twl_status status = solve_alone(&alone, &memory, notes, solution, error);
    arena_free(&memory);
    return status;
}

twl_status measurement_pairs(const measurement *of, const loop *path, twl_network **pairs,
                             twl_error *error) {
    note_list unused = {0};
    loop_solution solution;
    const twl_status status = measurement_solve(of, path, of->file->points, of->file->frequencies,
                                                &unused, &solution, error);
    *pairs = solution.pairs;
    solution.pairs = NULL;
    solution_free(&solution);
    notes_free(&unused);
    return network_keep(status, pairs, error);
}
