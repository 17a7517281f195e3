#include "batch/realisation.h"

#include "base/text.h"
#include "batch/case_results.h"
#include "batch/dsl/case_rates.h"
#include "batch/store/claims.h"
#include "batch/store/rows.h"
#include "batch/stored_stations.h"
#include "formats/csv.h"
#include "formats/mat.h"
#include "formats/touchstone_write.h"
#include "report/loss_csv.h"
#include "report/station_report.h"
#include "report/summary.h"
#include "study/case_digest.h"

#include <omp.h>
#include <stdlib.h>

enum { VALUES_PER_PIECE = 1 << 15, MOST_PIECES = 16 };

unsigned realisation_outputs(const job *of, size_t realisation) {
    return of->options.write & (realisation ? WRITE_CHANNELS : ~(unsigned)WRITE_REPORT);
}

path_text realisation_owner(size_t case_index, size_t realisation) {
    return path_format("%zu-%zu", case_index + 1, realisation + 1);
}

/* What becomes of the rows of one end. */
typedef struct {
    case_run *current;
    const loop_solution *solution;
    twl_end end;
    output *csv; /* these three may be NULL */
    digest *found;
    rows_writer *stored;
    margin_set *margins;
} row_users;

/* Threads make and print pieces of the table; one then hands them on in order. */
static twl_status stream_rows(const row_users *users, twl_error *error) {
    const study_case *one = &users->current->one;
    const loss_table table = table_of_loop(&one->path);
    const size_t width = table_width(table), points = one->path.points,
                 each = min_size(points, divide_up(VALUES_PER_PIECE, width));
    const size_t pieces = min_size(min_size(2 * (size_t)users->current->threads, MOST_PIECES),
                                   divide_up(points, each));
    double *rows = malloc(pieces * each * width * sizeof(double));
    buffer texts[MOST_PIECES] = {{0}};
    bool going = true;
    for (size_t first = 0;
         rows && first < points && (going = monitor_advance(&users->current->of->watch, 0));
         first += pieces * each) {
        const size_t count = min_size(pieces * each, points - first);
#pragma omp parallel for num_threads(users->current->threads) if (users->current->threads > 1 &&   \
                                                                  count > each)
        for (size_t piece = 0; piece < pieces; piece++)
            for (size_t i = piece * count / pieces; i < (piece + 1) * count / pieces; i++) {
                loss_row(users->solution, users->end, first + i, rows + i * width);
                if (users->csv)
                    csv_row(&texts[piece], one->path.frequencies[first + i], rows + i * width,
                            width);
            }
        for (size_t piece = 0; users->csv && piece < pieces; piece++) {
            output_write(users->csv, texts[piece].data, texts[piece].length);
            users->csv->text.failed |= texts[piece].failed;
            buffer_clear(&texts[piece]);
        }
        for (size_t i = 0; i < count; i++) {
            const double *row = rows + i * width;
            if (one->limits.title)
                margins_add_row(users->margins, &one->limits, table, loop_length(&one->path),
                                one->path.frequencies[first + i], users->end, row);
            if (users->found)
                digest_add_rows(users->found, first + i, &(digest_rows){row, row, row, row});
            if (users->stored)
                rows_add(users->stored, row, width);
        }
    }
    for (size_t piece = 0; piece < pieces; piece++)
        buffer_free(&texts[piece]);
    free(rows);
    return !rows ? FAIL_MEMORY(error) : going ? TWL_OK : FAIL(error, TWL_CANCELLED, "cancelled");
}

static twl_status use_rows(row_users users, bool as_csv, twl_error *error) {
    if (!as_csv)
        return users.found || users.stored || users.current->one.limits.title
                   ? stream_rows(&users, error)
                   : TWL_OK;
    path_text path;
    TRY(case_run_claim(users.current, users.end == TWL_FAR ? "losses-reverse.csv" : "losses.csv",
                       &path, error));
    output file;
    output_open(&file, "%s", path.text);
    loss_csv_header(&file, table_of_loop(&users.current->one.path));
    users.csv = &file;
    return output_finish(&file, stream_rows(&users, error), error);
}

static twl_status write_network(case_run *current, const twl_network *network, bool wires,
                                twl_error *error) {
    const int half = network->ports / 2;
    path_text path;
    TRY(case_run_claim(current,
                       path_format("%s.s%dp", wires ? "wires" : "pairs", network->ports).text,
                       &path, error));
    buffer heading = {0};
    buffer_printf(&heading, "%s by Twistline%s",
                  current->of->scenario->measured ? "Converted" : "Simulated",
                  *current->one.title ? ": \"" : "");
    text_add_line(&heading, current->one.title);
    buffer_printf(&heading, "%s\n%s: ports 1 to %d are the near end, and %d to %d the far end",
                  *current->one.title ? "\"" : "",
                  wires ? "Single wires" : "Pairs in differential mode", half, half + 1, 2 * half);
    const touchstone_style style = {TWL_S, TWL_RI, network_reference(network) > 0 ? 1 : 2,
                                    buffer_text(&heading), &current->of->watch};
    const twl_status status =
        heading.failed ? FAIL_MEMORY(error) : touchstone_write(network, path.text, &style, error);
    buffer_free(&heading);
    return status;
}

static twl_status write_networks(case_run *current, size_t realisation,
                                 const loop_solution *solution, twl_error *error) {
    const unsigned outputs = realisation_outputs(current->of, realisation);
    path_text path;
    if (outputs & WRITE_TOUCHSTONE) {
        TRY(write_network(current, solution->pairs, false, error));
        if (solution->wires)
            TRY(write_network(current, solution->wires, true, error));
    }
    if (outputs & WRITE_MAT) {
        TRY(case_run_claim(current, "channel.mat", &path, error));
        TRY(mat_write_channel(solution->pairs, path.text, error));
    }
    if (!(outputs & WRITE_CHANNELS))
        return TWL_OK;
    const path_text owner = realisation_owner(current->index, realisation);
    TRY(case_run_claim_for(current, owner.text,
                           path_format("channels/channel-%04zu.mat", realisation + 1).text, &path,
                           error));
    TRY(mat_write_channel(solution->pairs, path.text, error));
    return claims_sync(&current->of->kept, owner.text, error);
}

static twl_status write_stations(case_run *current, const loop_solution *solution,
                                 twl_error *error) {
    path_text path;
    TRY(case_run_claim(current, "stations.csv", &path, error));
    output file;
    output_open(&file, "%s", path.text);
    station_csv(&file, &current->one.path, solution);
    return output_close(&file, error);
}

static twl_status write_tables(const row_users *near, size_t realisation, twl_error *error) {
    const bool as_csv = realisation_outputs(near->current->of, realisation) & WRITE_LOSSES;
    TRY(use_rows(*near, as_csv, error));
    if (as_csv && near->solution->stations)
        TRY(write_stations(near->current, near->solution, error));
    return use_rows(
        (row_users){near->current, near->solution, TWL_FAR, NULL, NULL, NULL, near->margins},
        as_csv, error);
}

static twl_status store_rows(row_users users, size_t realisation, const dsl_rates *rates,
                             json_t *method, twl_error *error) {
    case_run *current = users.current;
    const store *kept = &current->of->kept;
    const path_text path = rows_path(kept, current->index, realisation);
    rows_writer stored;
    rows_open(&stored, path.text);
    users.stored = &stored;
    twl_status status = write_tables(&users, realisation, error);
    if (rates->mbps)
        rows_add(&stored, rates->mbps, rate_count(&current->one));
    if (status == TWL_OK && realisation == 0)
        status = claims_sync(kept, current->owner, error);
    json_t *trailer = status == TWL_OK ? json_pack("{s:O*}", "method", method) : NULL;
    store_stations(&trailer, &current->one.path, users.solution, realisation);
    store_tone_curves(&trailer, &current->one, rates);
    if (status == TWL_OK)
        status =
            case_run_vouch(current, realisation_outputs(current->of, realisation), &trailer, error);
    TRY(status == TWL_OK ? rows_close(&stored, trailer, users.margins, error)
                         : output_finish(&stored.file, status, error));
    return store_sync(kept, path.text, error);
}

static twl_status keep_realisation(case_run *current, size_t realisation,
                                   const loop_solution *solution, const dsl_rates *rates,
                                   json_t *method, twl_error *error) {
    margin_set margins = {0};
    margins_add_stations(&margins, &current->one.limits, &current->one.path, solution);
    row_users users = {current, solution, TWL_NEAR, NULL, NULL, NULL, &margins};
    if (current->one.realisations > 1)
        return store_rows(users, realisation, rates, method, error);
    digest found;
    users.found = &found;
    twl_status status = start_digest(current, &found, error);
    if (status == TWL_OK)
        status = write_tables(&users, realisation, error);
    digest_only_realisation(&found, solution, rates);
    margins_merge(&found.margins, &margins, 0);
    if (status == TWL_OK)
        status = write_case_results(current, &found, method, error);
    digest_free(&found);
    return status;
}

/* An outdated file must go even if this run does not write it again. The first realisation sees to
 * the case's own files, which no other writes. */
static twl_status remove_outdated_files(const case_run *current, size_t realisation,
                                        twl_error *error) {
    const store *kept = &current->of->kept;
    if (realisation == 0)
        TRY(claims_renew(kept, current->owner, current->revision, true, error));
    return claims_renew(kept, realisation_owner(current->index, realisation).text,
                        current->revision, current->of->options.write & WRITE_CHANNELS, error);
}

twl_status run_realisation(case_run *current, size_t realisation, double share, twl_error *error) {
    TRY(remove_outdated_files(current, realisation, error));
    case_run_start_inventory(current);
    const engine_kind engine = current->of->options.engine;
    loop_solution solution;
    json_t *method = NULL;
    twl_status status =
        loop_solve(&current->one.path, realisation_key(current->one.seed, realisation),
                   &(solve_options){engine, current->threads, &current->of->watch, share},
                   case_run_kept(current, realisation), &solution, error);
    if (status == TWL_OK && realisation == 0 &&
        !(method = json_of_method(&current->one, &solution, engine_name(engine))))
        status = FAIL_MEMORY(error);
    if (status == TWL_OK)
        status = write_networks(current, realisation, &solution, error);
    arena memory = {0};
    dsl_rates rates;
    if (status == TWL_OK)
        status = realise_rates(current, realisation, &solution, &memory, &rates, error);
    if (status == TWL_OK)
        status = keep_realisation(current, realisation, &solution, &rates, method, error);
    arena_free(&memory);
    json_decref(method);
    solution_free(&solution);
    return status;
}
