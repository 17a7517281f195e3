#include "study/tdr/traces.h"

#include "base/bounds.h"
#include "base/number.h"

#define MOST_TRACE_VALUES 5e7
#define OPEN_OHMS 1e9 /* stands for infinity, which a spreadsheet does not read */
#define BLOCKED 0.01  /* of the step */

void traces_free(tdr_traces *traces) {
    arena_free(&traces->memory);
    notes_free(&traces->notes);
    *traces = (tdr_traces){0};
}

size_t trace_entry(const tdr_traces *traces, int ports, int to, int by, bool through) {
    const int driven = traces->from == TWL_FAR ? traces->pairs : 0;
    return (size_t)((through ? traces->pairs - driven : driven) + to) * (size_t)ports +
           (size_t)(driven + by);
}

static double overload(const step_grid *grid, int pairs) {
    return fmax((double)grid->points / MOST_FREQUENCIES,
                (double)grid->rows * (2 + 2.0 * pairs * pairs) / MOST_TRACE_VALUES);
}

bool grid_fits(const step_grid *grid, int pairs) {
    return overload(grid, pairs) <= 1;
}

twl_status check_grid(const tdr_traces *traces, const char *name, twl_error *error) {
    const step_grid *grid = &traces->grid;
    if (grid_fits(grid, traces->pairs))
        return TWL_OK;
    return FAIL(error, TWL_INVALID,
                "%s: a rise time of %s is too fast for a record of %s; the limits are %d "
                "frequencies and %.0f numbers in the table, so use --rise %s or more",
                name, si_rounded(grid->rise, "s").text, si_rounded(grid->period / 2, "s").text,
                MOST_FREQUENCIES, MOST_TRACE_VALUES,
                si_rounded(2 * grid->rise * overload(grid, traces->pairs), "s").text);
}

twl_status check_rise(double rise, double highest, const char *name, twl_error *error) {
    if (rise * highest >= 0.99 * LEAST_BAND) /* the message rounds */
        return TWL_OK;
    return FAIL(error, TWL_INVALID,
                "%s: a rise time of %s needs data up to %s, but they end at %s; use --rise %s or "
                "more",
                name, si_rounded(rise, "s").text, si_rounded(LEAST_BAND / rise, "Hz").text,
                si_rounded(highest, "Hz").text, si_rounded(LEAST_BAND / highest, "s").text);
}

double *grid_frequencies(tdr_traces *traces) {
    double *frequencies = ARENA_NEW(&traces->memory, double, traces->grid.points);
    for (size_t k = 0; frequencies && k < traces->grid.points; k++)
        frequencies[k] = step_frequency(&traces->grid, k);
    return frequencies;
}

static void add_column(tdr_traces *traces, trace_kind kind, int victim, int disturber,
                       const char *name) {
    traces->columns[traces->column_count++] = (trace_column){
        name, kind, victim, disturber, ARENA_NEW(&traces->memory, double, traces->grid.rows)};
}

static void lay_out_columns(tdr_traces *traces, bool two_ends) {
    arena *memory = &traces->memory;
    const int pairs = traces->pairs;
    add_column(traces, TRACE_AXIS, 0, 0, "time_ns");
    add_column(traces, TRACE_AXIS, 0, 0, "distance_m");
    for (int p = 0; p < pairs; p++)
        add_column(traces, TRACE_IMPEDANCE, p, p, arena_format(memory, "z_%d_ohm", p + 1));
    for (int p = 0; two_ends && p < pairs; p++)
        add_column(traces, TRACE_STEP, p, p, arena_format(memory, "step_%d", p + 1));
    for (int far = 0; far < 2; far++)
        for (int victim = 0; victim < pairs; victim++)
            for (int disturber = 0; disturber < pairs; disturber++)
                if (victim != disturber)
                    add_column(traces, far ? TRACE_FEXT : TRACE_NEXT, victim, disturber,
                               arena_format(memory, "%s_%d_%d", far ? "fext" : "next", victim + 1,
                                            disturber + 1));
}

static bool is_blocked(const tdr_traces *traces, const twl_network *sampled, int pair) {
    if (sampled->ports == 1)
        return cabs(sampled->s[1]) > 0.9;
    const size_t entry = trace_entry(traces, sampled->ports, pair, pair, true);
    for (size_t point = 0; point < sampled->points; point++)
        if (cabs(network_matrix(sampled, point)[entry]) > BLOCKED)
            return false;
    return true;
}

/* z = R·(1 + ρ)/(1 − ρ), in place */
static void to_impedance(double *values, size_t rows, double reference) {
    for (size_t row = 0; row < rows; row++) {
        const double rho = values[row];
        values[row] = rho >= 1 ? OPEN_OHMS : fmin(OPEN_OHMS, reference * (1 + rho) / (1 - rho));
    }
}

twl_status traces_fill(tdr_traces *traces, const twl_network *sampled, twl_error *error) {
    const step_grid *grid = &traces->grid;
    const size_t pairs = (size_t)traces->pairs;
    cplx *work = ARENA_NEW(&traces->memory, cplx, grid->size);
    traces->columns = ARENA_NEW(&traces->memory, trace_column, 2 + 2 * pairs * pairs);
    traces->events = ARENA_NEW(&traces->memory, event_list, pairs);
    if (traces->columns)
        lay_out_columns(traces, sampled->ports > 1);
    if (!traces->columns || !traces->events || traces->memory.failed || traces->notes.failed)
        return FAIL_MEMORY(error);
    for (size_t row = 0; row < grid->rows; row++) {
        traces->columns[TIME_COLUMN].values[row] = 1e9 * step_time(grid, row);
        traces->columns[DISTANCE_COLUMN].values[row] =
            scale_at(traces->scales, step_time(grid, row)).distance;
    }
    for (size_t i = DISTANCE_COLUMN + 1; i < traces->column_count; i++) {
        const trace_column *column = &traces->columns[i];
        const int pair = column->victim;
        const size_t entry = trace_entry(traces, sampled->ports, pair, column->disturber,
                                         column->kind == TRACE_STEP || column->kind == TRACE_FEXT);
        step_response(grid, sampled->s + entry, network_elements(sampled), work, column->values);
        if (column->kind != TRACE_IMPEDANCE)
            continue;
        traces->events[pair] = find_events(grid, column->values, &traces->scales[pair],
                                           is_blocked(traces, sampled, pair));
        to_impedance(column->values, grid->rows,
                     sampled->references[entry % (size_t)sampled->ports]);
    }
    return TWL_OK;
}
