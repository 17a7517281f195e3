/* A scenario to a folder of results. */
#include "base/number.h"
#include "base/text.h"
#include "batch/measured.h"
#include "batch/options.h"
#include "batch/scenario.h"
#include "io/csv.h"
#include "io/json.h"
#include "io/touchstone_write.h"

#include <stdlib.h>
#include <twistline/run.h>

struct twl_outcome {
    buffer text;
    note_list notes;
};

static twl_status write_summary(const char *folder, const study_case *one,
                                const twl_options *options, const loop_solution *solution,
                                twl_error *error) {
    json_t *segments = json_array();
    for (size_t i = 0; i < one->path.count; i++) {
        const loop_element *element = one->path.elements[i];
        if (element->kind != ELEMENT_CABLE)
            continue;
        json_push(&segments, json_pack("{s:s, s:o, s:f, s:I, s:s}", "key", element->key, "cable",
                                       json_text(element->name), "length_m", element->cut.length,
                                       "sections", (json_int_t)element->cut.count, "method",
                                       solution->records[i].doubled ? "doubling" : "direct"));
    }
    output file;
    output_open(&file, "%s/summary.json", folder);
    json_to_buffer(&file.text,
                   json_pack("{s:s, s:I, s:s, s:s, s:o, s:o}", "version", TWL_VERSION, "seed",
                             (json_int_t)one->seed, "engine", engine_name(options->engine),
                             "kernel", solution->kernel, "segments", segments, "config",
                             json_of_setting(one->config)));
    return output_close(&file, error);
}

static twl_status write_files(const char *folder, const twl_options *options,
                              const loop_solution *solution, twl_error *error) {
    for (int end = 0; end < 2 && options->write & WRITE_LOSSES; end++)
        TRY(csv_write_losses(folder, solution, (twl_end)end, error));
    for (int wires = 0; wires <= !!solution->wires && options->write & WRITE_TOUCHSTONE; wires++) {
        char path[4096];
        const twl_network *network = wires ? solution->wires : solution->pairs;
        format_text(path, sizeof path, "%s/%s.s%dp", folder, wires ? "wires" : "pairs",
                    network->ports);
        TRY(touchstone_write(network, path, TWL_S, TWL_RI, 1, "Near ports first, then far", error));
    }
    return TWL_OK;
}

static void print_table(buffer *out, const loop_solution *solution) {
    static const twl_loss shown[] = {TWL_IL, TWL_NEXT, TWL_ELFEXT};
    const loss_table table = table_of(solution);
    const size_t points = solution->pairs->points, rows = min_size(points, 6);
    double *row = calloc(table_width(table), sizeof(double));
    out->failed |= !row;
    buffer_printf(out, "%14s %12s %12s %12s\n", "frequency", "IL, dB", "NEXT, dB", "EL-FEXT, dB");
    for (size_t i = 0; row && i < rows; i++) {
        const size_t point = i * (points - 1) / max_size(rows - 1, 1);
        loss_row(solution, TWL_NEAR, point, row);
        buffer_printf(out, "%14s", si_label(solution->pairs->frequencies[point], "Hz").text);
        for (size_t j = 0; j < (table.pairs > 1 ? COUNT_OF(shown) : 1); j++)
            buffer_printf(out, " %12.2f", row[worst_column(table, row, shown[j])]);
        buffer_putc(out, '\n');
    }
    free(row);
}

static twl_status run_case(study_case *one, const char *folder, const twl_options *options,
                           twl_outcome *outcome, twl_error *error) {
    const twl_options chosen = options_resolved(options);
    TRY(make_folders(folder, error));

    monitor watch;
    monitor_start(&watch, chosen.progress, chosen.user);
    TRY(case_prepare(one, &(cable_effort){chosen.threads, &watch, &outcome->notes}, error));
    loop_solution solution;
    twl_status status =
        loop_solve(&one->path, realisation_key(one->seed, 0),
                   &(solve_options){chosen.engine, chosen.threads, &watch, 1}, &solution, error);
    if (status == TWL_OK)
        status = write_files(folder, &chosen, &solution, error);
    if (status == TWL_OK)
        status = write_summary(folder, one, &chosen, &solution, error);
    if (status == TWL_OK) {
        print_table(&outcome->text, &solution);
        buffer_printf(&outcome->text, "Files are in %s\n", folder);
    }
    solution_free(&solution);
    return status;
}

static twl_status run_either(const twl_scenario *scenario, const twl_network *network,
                             const char *folder, const twl_options *options, twl_outcome **outcome,
                             twl_error *error) {
    if (!(*outcome = calloc(1, sizeof **outcome)))
        return FAIL_MEMORY(error);
    study_case one;
    twl_status status = scenario ? scenario_case(scenario, 0, &one, error)
                                 : measured_case(network, options && options->differential, &one,
                                                 &(*outcome)->notes, error);
    if (status == TWL_OK)
        status = run_case(&one, folder, options, *outcome, error);
    case_free(&one);
    if (status != TWL_OK) {
        twl_outcome_free(*outcome);
        *outcome = NULL;
    }
    return status;
}

twl_status twl_run(const twl_scenario *scenario, const char *folder, const twl_options *options,
                   twl_outcome **outcome, twl_error *error) {
    return run_either(scenario, NULL, folder, options, outcome, error);
}

twl_status twl_report(const twl_network *network, const char *folder, const twl_options *options,
                      twl_outcome **outcome, twl_error *error) {
    return run_either(NULL, network, folder, options, outcome, error);
}

void twl_outcome_free(twl_outcome *outcome) {
    if (!outcome)
        return;
    buffer_free(&outcome->text);
    notes_free(&outcome->notes);
    free(outcome);
}

const char *twl_outcome_text(const twl_outcome *outcome) {
    return buffer_text(&outcome->text);
}

const char *twl_outcome_warning(const twl_outcome *outcome, size_t index) {
    return notes_get(&outcome->notes, index);
}
