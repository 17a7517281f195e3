/* The statistics of a case, from its stored realisations. They are read in tiles, each a stretch of
 * the table across all realisations, so memory is bounded however many there are. */
#include "batch/statistics.h"

#include "analysis/ensemble.h"
#include "batch/case_results.h"
#include "batch/dsl/case_rates.h"
#include "batch/realisation.h"
#include "batch/store/claims.h"
#include "batch/store/rows.h"
#include "batch/stored_stations.h"
#include "formats/csv.h"
#include "report/loss_csv.h"

#include <unistd.h>

enum { TILE_VALUES = 1 << 21, FEWEST_IN_TILE = 8, FILES = STATISTIC_BEST };

typedef struct {
    case_run *current;
    digest found;
    size_t width, count;
    double *tile, *results, *spare; /* values × realisations; values × (STATISTICS + 1); values */
    double *rows;                   /* STATISTICS rows, and the first realisation's */
    output files[FILES];
    size_t open_files;
} tally;

static twl_status read_tile(tally *work, size_t first, size_t values, twl_error *error) {
    for (size_t r = 0; r < work->count; r++) {
        if (r % 256 == 0 && !monitor_advance(&work->current->of->watch, 0))
            return FAIL(error, TWL_CANCELLED, "cancelled");
        TRY(rows_read(rows_path(&work->current->of->kept, work->current->index, r).text, first,
                      values, work->spare, error));
        for (size_t i = 0; i < values; i++)
            work->tile[i * work->count + r] = work->spare[i];
    }
    return TWL_OK;
}

static void reduce_tile(tally *work, size_t first, size_t values) {
    for (size_t i = 0; i < values; i++)
        digest_add_entry(&work->found, first + i, work->tile + i * work->count);
#pragma omp parallel for num_threads(work->current->threads) if (work->current->threads > 1)
    for (size_t i = 0; i < values; i++) {
        double *results = work->results + i * (STATISTICS + 1);
        results[STATISTICS] = work->tile[i * work->count];
        ensemble_statistics(table_column(work->found.table, (first + i) % work->width).loss,
                            work->tile + i * work->count, work->count, results);
    }
}

static void emit_tile(tally *work, size_t first, size_t values) {
    const size_t width = work->width;
    for (size_t i = 0; i < values; i++) {
        const size_t point = (first + i) / width, column = (first + i) % width;
        for (size_t kind = 0; kind <= STATISTICS; kind++)
            work->rows[kind * width + column] = work->results[i * (STATISTICS + 1) + kind];
        if (column + 1 < width)
            continue;
        for (size_t file = 0; file < work->open_files; file++) {
            csv_row(&work->files[file].text, work->current->one.path.frequencies[point],
                    work->rows + file * width, width);
            output_drain(&work->files[file]);
        }
        digest_add_rows(&work->found, point,
                        &(digest_rows){work->rows + STATISTICS * width,
                                       work->rows + STATISTIC_MEAN * width,
                                       work->rows + STATISTIC_WORST * width,
                                       work->rows + STATISTIC_BEST * width});
    }
}

static bool list_file(const store *kept, const char *name, void *files) {
    if (path_exists(path_format("%s/%s", kept->folder, name).text))
        json_put(files, name, json_null());
    return false;
}

/* The case's record takes over the inventories of its realisations. Format 1 has only their names.
 */
static twl_status read_trailers(tally *work, size_t values, json_t **method, twl_error *error) {
    case_run *current = work->current;
    const store *kept = &current->of->kept;
    const bool all = current->one.limits.title || has_station_pairs(&current->one.path) ||
                     current->of->options.write & WRITE_CHANNELS;
    case_run_start_inventory(current);
    for (size_t r = 0; r < (all ? work->count : 1); r++) {
        margin_set margins;
        json_t *trailer;
        TRY(rows_read_trailer(rows_path(kept, current->index, r).text, values, &trailer, &margins,
                              error));
        margins_merge(&work->found.margins, &margins, r);
        merge_stored_stations(&work->found, trailer, r);
        read_tone_curves(&work->found, trailer);
        json_t *files = json_object_get(trailer, "files");
        if (r == 0)
            *method = json_incref(json_object_get(trailer, "method"));
        if (!files && r == 0)
            claims_visit(kept, current->owner, list_file, &current->files);
        if (!files)
            claims_visit(kept, realisation_owner(current->index, r).text, list_file,
                         &current->files);
        const bool listed = !files || json_object_update(current->files, files) == 0;
        json_decref(trailer);
        if (!listed)
            return FAIL_MEMORY(error);
    }
    return TWL_OK;
}

/* The rates follow the `total` values of the table. */
static twl_status tally_rates(tally *work, size_t total, size_t each, twl_error *error) {
    const size_t rates = rate_count(&work->current->one);
    for (size_t first = 0; first < rates; first += each) {
        const size_t values = min_size(each, rates - first);
        TRY(read_tile(work, total + first, values, error));
        for (size_t i = 0; i < values; i++)
            rate_digest_add(work->found.rates, first + i, work->tile + i * work->count);
    }
    return write_rate_statistics(work->current, &work->found, error);
}

static twl_status tally_all(tally *work, json_t **method, twl_error *error) {
    static const char *const names[FILES] = {"mean.csv", "median.csv", "worst-1pct.csv"};
    case_run *current = work->current;
    TRY(start_digest(current, &work->found, error));
    const size_t total = current->one.path.points * work->width,
                 each = min_size(
                     total, max_size(FEWEST_IN_TILE, TILE_VALUES / (work->count + STATISTICS + 2)));
    TRY(read_trailers(work, stored_values(&current->one), method, error));
    arena *memory = &work->found.memory;
    work->tile = ARENA_NEW(memory, double, each * work->count);
    work->results = ARENA_NEW(memory, double, each *(STATISTICS + 1));
    work->spare = ARENA_NEW(memory, double, each);
    work->rows = ARENA_NEW(memory, double, work->width *(STATISTICS + 1));
    if (memory->failed)
        return FAIL_MEMORY(error);
    for (; current->of->options.write & WRITE_LOSSES && work->open_files < FILES;
         work->open_files++) {
        path_text path;
        TRY(case_run_claim(current, names[work->open_files], &path, error));
        output_open(&work->files[work->open_files], "%s", path.text);
        loss_csv_header(&work->files[work->open_files], work->found.table);
    }
    for (size_t first = 0; first < total; first += each) {
        const size_t values = min_size(each, total - first);
        TRY(read_tile(work, first, values, error));
        reduce_tile(work, first, values);
        emit_tile(work, first, values);
    }
    return tally_rates(work, total, each, error);
}

void forget_realisations(const job *of, size_t case_index) {
    const size_t count = of->scenario->sizes[case_index].realisations;
    /* The first goes last, so that it shows whether a kill cut this short. */
    if (count > 1 && path_exists(rows_path(&of->kept, case_index, 0).text))
        for (size_t r = count; r-- > 0;)
            unlink(rows_path(&of->kept, case_index, r).text);
}

twl_status write_statistics(case_run *current, twl_error *error) {
    tally work = {.current = current,
                  .width = table_width(table_of_loop(&current->one.path)),
                  .count = current->one.realisations};
    json_t *method = NULL;
    twl_status status = tally_all(&work, &method, error);
    for (size_t file = 0; file < work.open_files; file++)
        status = output_finish(&work.files[file], status, error);
    if (status == TWL_OK)
        status = write_case_results(current, &work.found, method, error);
    json_decref(method);
    digest_free(&work.found);
    return status;
}
