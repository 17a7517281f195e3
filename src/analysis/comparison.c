#include "analysis/comparison.h"

#include "analysis/ensemble.h"

const twl_loss compared_kinds[COMPARED_KINDS] = {TWL_IL, TWL_RL, TWL_DELAY, TWL_NEXT, TWL_FEXT};

/* The columns that have traces of their own are those of the simulation. */
static void trace_row(const digest *found, double f) {
    const comparison *with = found->compared;
    const size_t bin = axis_bin(&found->axis, f);
    for (int kind = 0; kind < COLUMN_KINDS; kind++) {
        const twl_loss loss = (twl_loss)kind;
        const column_range own = table_range(with->table, loss),
                           simulated = table_range(found->table, loss);
        const loss_traces *chosen = &found->traces[loss];
        loss_traces *traces = &with->traces[loss];
        if (!own.count || !simulated.count)
            continue;
        for (size_t i = 0; i < chosen->count; i++) {
            const size_t nth = (chosen->columns[i] - simulated.first) / simulated.step;
            trace_add(&traces->own[i], bin, f, with->row[own.first + nth * own.step]);
        }
        trace_add(&traces->worst, bin, f, extreme_of(own, with->row, larger_is_worse(loss)));
        trace_add(&traces->mean, bin, f,
                  mean_of_kind(loss, with->row + own.first, own.count, own.step));
    }
}

static void trace_solution(const digest *found, const loop_solution *solution) {
    const twl_network *pairs = solution->pairs;
    for (size_t k = 0; k < pairs->points && pairs->frequencies[k] <= found->axis.highest; k++) {
        loss_row(solution, TWL_NEAR, k, found->compared->row);
        trace_row(found, pairs->frequencies[k]);
    }
}

/* Its own points show what a coarser sweep steps over. */
static twl_status trace_file(const digest *found, note_list *notes, twl_error *error) {
    const measurement *measured = found->compared->measured;
    const twl_network *file = measured->file;
    loop_solution whole;
    const twl_status status = measurement_solve(measured, found->path, file->points,
                                                file->frequencies, notes, &whole, error);
    if (status == TWL_OK)
        trace_solution(found, &whole);
    solution_free(&whole);
    return status;
}

twl_status comparison_start(digest *found, const measurement *measured, note_list *notes,
                            twl_error *error) {
    const loop *path = found->path;
    comparison *with = found->compared = ARENA_NEW(&found->memory, comparison, 1);
    if (!with)
        return FAIL_MEMORY(error);
    with->measured = measured;
    with->table = (loss_table){path->layout.pairs, measured->single_ended};
    with->row = ARENA_NEW(&found->memory, double, table_width(with->table));
    if (found->traces)
        with->traces = ARENA_NEW(&found->memory, loss_traces, COLUMN_KINDS);
    if (found->memory.failed)
        return FAIL_MEMORY(error);
    TRY(measurement_solve(measured, path, measured->points, path->frequencies + measured->first,
                          notes, &with->on_sweep, error));
    if (!found->traces)
        return TWL_OK;
    if (path->frequencies != measured->file->frequencies)
        return trace_file(found, notes, error);
    trace_solution(found, &with->on_sweep);
    return TWL_OK;
}

void comparison_add_row(const digest *found, size_t point, const double *row) {
    comparison *with = found->compared;
    const size_t first = with->measured->first;
    if (point < first || point >= first + with->measured->points)
        return;
    loss_row(&with->on_sweep, TWL_NEAR, point - first, with->row);
    for (size_t kind = 0; kind < COMPARED_KINDS; kind++) {
        const column_range own = table_range(with->table, compared_kinds[kind]),
                           simulated = table_range(found->table, compared_kinds[kind]);
        difference *so_far = &with->of[kind];
        for (size_t i = 0; i < own.count; i++) {
            const size_t column = simulated.first + i * simulated.step;
            const double miss = row[column] - with->row[own.first + i * own.step];
            if (!isfinite(miss)) {
                so_far->left_out++;
                continue;
            }
            so_far->squares += miss * miss;
            if (so_far->count++ && fabs(miss) <= fabs(so_far->worst))
                continue;
            so_far->worst = miss;
            so_far->frequency = found->path->frequencies[point];
            so_far->column = table_column(found->table, column);
        }
    }
}
