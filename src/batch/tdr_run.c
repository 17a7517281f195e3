/* Step responses into a folder and an outcome. */
#include "batch/job.h"
#include "report/tdr/tdr_report.h"

#include <stdlib.h>

static twl_status write_files(tdr_traces *traces, const char *folder, const twl_options *options,
                              buffer *text, twl_error *error) {
    const bool with_page = options->write & WRITE_REPORT;
    TRY(make_folders(folder, error));
    TRY(tdr_write_table(traces, folder, error));
    if (with_page)
        TRY(tdr_write_page(traces, folder, error));
    buffer_printf(text, "The traces are in %s/tdr.csv%s\n", folder,
                  with_page ? " and tdr.html" : "");
    return TWL_OK;
}

/* Takes over the traces, which were made with the given status. */
static twl_status deliver(twl_status status, tdr_traces *traces, const char *folder,
                          const twl_options *options, twl_outcome **outcome, twl_error *error) {
    twl_outcome *made = *outcome = status == TWL_OK ? calloc(1, sizeof *made) : NULL;
    if (!made) {
        traces_free(traces);
        return status == TWL_OK ? FAIL_MEMORY(error) : status;
    }
    made->traces = *traces;
    tdr_summary(&made->text, &made->traces);
    if (folder)
        status = write_files(&made->traces, folder, options, &made->text, error);
    notes_merge(&made->notes, &made->traces.notes);
    if (status == TWL_OK && (made->text.failed || made->notes.failed))
        status = FAIL_MEMORY(error);
    if (status != TWL_OK) {
        twl_outcome_free(made);
        *outcome = NULL;
    }
    return status;
}

twl_status twl_tdr(const twl_scenario *scenario, const char *folder, const twl_options *options,
                   twl_outcome **outcome, twl_error *error) {
    const twl_options chosen = options_resolved(options);
    tdr_traces traces;
    const twl_status status = traces_of_config(scenario, &chosen, &traces, error);
    return deliver(status, &traces, folder, &chosen, outcome, error);
}

twl_status twl_tdr_network(const twl_network *network, const char *folder,
                           const twl_options *options, twl_outcome **outcome, twl_error *error) {
    const twl_options chosen = options_resolved(options);
    tdr_traces traces;
    const twl_status status = traces_of_file(network, &chosen, &traces, error);
    return deliver(status, &traces, folder, &chosen, outcome, error);
}

const char *twl_outcome_column(const twl_outcome *outcome, size_t column, size_t *rows,
                               const double **values) {
    if (column >= outcome->traces.column_count)
        return NULL;
    *rows = outcome->traces.grid.rows;
    *values = outcome->traces.columns[column].values;
    return outcome->traces.columns[column].name;
}

twl_status twl_outcome_page(const twl_outcome *outcome, char **text, twl_error *error) {
    *text = NULL;
    if (!outcome->traces.column_count)
        return FAIL(error, TWL_INVALID, "this outcome has no step responses; its page is a file");
    return tdr_page_text(&outcome->traces, text, error);
}
