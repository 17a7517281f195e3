#include "study/result/judgement.h"

#include "study/case_digest.h"

#include <stdlib.h>
#include <string.h>

enum { WORTH_THREADS = 4096 }; /* values in one row of all realisations */

static twl_status judgement_start(const twl_result *result, size_t realisations, bool plots,
                                  judgement **made, twl_error *error) {
    if (!(*made = calloc(1, sizeof **made)))
        return FAIL_MEMORY(error);
    study_case *one = &(*made)->one;
    TRY(scenario_case(result->scenario, result->case_index, one, error));
    one->realisations = realisations;
    one->need = result->need;
    notes_merge(&one->notes, &result->notes);
    TRY(case_digest_start(one, &(*made)->found, plots, error));
    return one->notes.failed ? FAIL_MEMORY(error) : TWL_OK;
}

void judgement_free(judgement *of) {
    if (!of)
        return;
    digest_free(&of->found);
    case_free(&of->one);
    free(of);
}

twl_status judgement_add_notes(twl_result *result, twl_error *error) {
    judgement *made;
    const twl_status status = judgement_start(result, 1, true, &made, error);
    if (status == TWL_OK)
        notes_merge(&result->notes, &made->one.notes);
    judgement_free(made);
    return status;
}

/* Fills the row of one end at one point, and holds it against the limits. */
static void judge_row(const study_case *one, const loop_solution *solution, twl_end end,
                      size_t point, double *row, margin_set *margins) {
    loss_row(solution, end, point, row);
    if (one->limits.title)
        margins_add_row(margins, &one->limits, table_of_loop(&one->path), loop_length(&one->path),
                        one->path.frequencies[point], end, row);
}

static void judge_the_rest(const study_case *one, const loop_solution *solution, double *row,
                           margin_set *margins) {
    for (size_t point = 0; one->limits.title && point < one->path.points; point++)
        judge_row(one, solution, TWL_FAR, point, row, margins);
    margins_add_stations(margins, &one->limits, &one->path, solution);
}

twl_status judge_realisation(const twl_result *result, bool plots, judgement **made,
                             twl_error *error) {
    TRY(judgement_start(result, 1, plots, made, error));
    const study_case *one = &(*made)->one;
    digest *found = &(*made)->found;
    double *row = ARENA_NEW(&found->memory, double, found->width);
    if (!row)
        return FAIL_MEMORY(error);
    margin_set margins = {0};
    for (size_t point = 0; point < one->path.points; point++) {
        judge_row(one, &result->solution, TWL_NEAR, point, row, &margins);
        digest_add_rows(found, point, &(digest_rows){row, row, row, row});
    }
    judge_the_rest(one, &result->solution, row, &margins);
    margins_merge(&found->margins, &margins, result->realisation);
    digest_only_realisation(found, &result->solution, &result->rates);
    found->stations.worst.realisation = result->realisation;
    digest_finish(found);
    return TWL_OK;
}

twl_status draw_keep(const study_case *one, const loop_solution *solution, const dsl_rates *rates,
                     drawn_case *made, twl_error *error) {
    const size_t width = table_width(table_of_loop(&one->path)), total = one->path.points * width,
                 rate_count = (size_t)rates->lines * DSL_RATES;
    *made = (drawn_case){.values = malloc((total + max_size(width, rate_count)) * sizeof(double))};
    if (!made->values)
        return FAIL_MEMORY(error);
    for (size_t point = 0; point < one->path.points; point++)
        judge_row(one, solution, TWL_NEAR, point, made->values + point * width, &made->margins);
    judge_the_rest(one, solution, made->values + total, &made->margins);
    if (rate_count)
        memcpy(made->values + total, rates->mbps, rate_count * sizeof(double));
    if (has_station_pairs(&one->path))
        made->worst_station = worst_station_loss(&one->path, solution);
    return TWL_OK;
}

/* Turns `values` entries of every draw, from `first` on, so that each entry's draws lie together.
 */
static void gather(const drawn_case *draws, size_t count, size_t first, size_t values,
                   double *tile) {
    for (size_t r = 0; r < count; r++)
        for (size_t i = 0; i < values; i++)
            tile[i * count + r] = draws[r].values[first + i];
}

/* `rows` has room for one of each statistic. */
static void tally_point(twl_result *result, const drawn_case *draws, size_t point, int threads,
                        double *tile, double *rows) {
    digest *found = &result->ensemble->found;
    const size_t width = found->width, count = found->realisations, points = found->path->points;
    gather(draws, count, point * width, width, tile);
    for (size_t column = 0; column < width; column++)
        digest_add_entry(found, point * width + column, tile + column * count);
#pragma omp parallel for num_threads(threads) if (threads > 1 && width * count > WORTH_THREADS)
    for (size_t column = 0; column < width; column++) {
        double results[STATISTICS];
        ensemble_statistics(table_column(found->table, column).loss, tile + column * count, count,
                            results);
        for (size_t kind = 0; kind < STATISTICS; kind++)
            rows[kind * width + column] = results[kind];
        for (size_t kind = 0; kind < KEPT_STATISTICS; kind++)
            result->statistics[kind][column * points + point] = results[kind];
    }
    digest_add_rows(found, point,
                    &(digest_rows){draws->values + point * width, rows + STATISTIC_MEAN * width,
                                   rows + STATISTIC_WORST * width, rows + STATISTIC_BEST * width});
}

static void tally_the_rest(const twl_result *result, const drawn_case *draws, double *tile) {
    digest *found = &result->ensemble->found;
    const size_t count = found->realisations;
    const bool stations = has_station_pairs(found->path);
    if (stations)
        digest_stations(&found->stations, found->path, &result->solution);
    for (size_t r = 0; r < count; r++) {
        margins_merge(&found->margins, &draws[r].margins, r);
        station_loss own = draws[r].worst_station;
        own.realisation = r;
        if (stations)
            station_loss_merge(&found->stations.worst, own);
    }
    for (size_t i = 0; i < (size_t)result->rates.lines * DSL_RATES; i++) {
        gather(draws, count, found->path->points * found->width + i, 1, tile);
        rate_digest_add(found->rates, i, tile);
    }
    if (found->rates)
        rate_digest_draw(found->rates, &result->rates);
    digest_finish(found);
}

twl_status judge_ensemble(twl_result *result, const drawn_case *draws, size_t count, int threads,
                          monitor *watch, twl_error *error) {
    TRY(judgement_start(result, count, true, &result->ensemble, error));
    digest *found = &result->ensemble->found;
    const size_t width = found->width, points = found->path->points;
    for (size_t kind = 0; kind < KEPT_STATISTICS; kind++)
        result->statistics[kind] = ARENA_NEW(&found->memory, double, points *width);
    double *tile = malloc(width * (count + STATISTICS) * sizeof(double));
    twl_status status = tile && !found->memory.failed ? TWL_OK : FAIL_MEMORY(error);
    for (size_t point = 0; status == TWL_OK && point < points; point++) {
        tally_point(result, draws, point, threads, tile, tile + width * count);
        if (!monitor_advance(watch, 0))
            status = FAIL(error, TWL_CANCELLED, "cancelled");
    }
    if (status == TWL_OK)
        tally_the_rest(result, draws, tile);
    free(tile);
    return status;
}
