/* The step responses of one loop or file from one end, as the columns of tdr.csv. */
#pragma once

#include "analysis/events.h"
#include "study/options.h"
#include "study/scenario.h"

#define USUAL_VELOCITY (0.66 * LIGHT_SPEED)

typedef enum { TRACE_AXIS, TRACE_IMPEDANCE, TRACE_STEP, TRACE_NEXT, TRACE_FEXT } trace_kind;

enum { TIME_COLUMN, DISTANCE_COLUMN };

typedef struct {
    const char *name;
    trace_kind kind;
    int victim, disturber; /* from 0; the same but for crosstalk */
    double *values;
} trace_column;

/* Zero is empty. */
typedef struct {
    arena memory;
    note_list notes;
    const char *title;
    const char *basis; /* a sentence on where the distances come from */
    twl_end from;
    int pairs;
    step_grid grid;
    double round_trip;  /* s; 0 if it is unknown */
    echo_scale *scales; /* for each pair, as are the events */
    event_list *events;
    trace_column *columns;
    size_t column_count;
} tdr_traces;

/* Free the traces even after a failure. */
twl_status traces_of_config(const twl_scenario *scenario, const twl_options *options,
                            tdr_traces *made, twl_error *error);
twl_status traces_of_file(const twl_network *network, const twl_options *options, tdr_traces *made,
                          twl_error *error);
void traces_free(tdr_traces *traces);

/* ---- For those two ---- */

/* The place in S of what leaves pair `to`, at the driven end or the other, for a step into `by`. */
size_t trace_entry(const tdr_traces *traces, int ports, int to, int by, bool through);

bool grid_fits(const step_grid *grid, int pairs);

/* Refuses a grid that does not fit, and names a rise time that would. */
twl_status check_grid(const tdr_traces *traces, const char *name, twl_error *error);

/* Refuses a rise time that a band up to `highest` cannot carry. */
twl_status check_rise(double rise, double highest, const char *name, twl_error *error);

/* The grid's frequencies, in the traces' memory. */
double *grid_frequencies(tdr_traces *traces);

/* Makes the columns and the events, from pairs at the grid's frequencies and from the scales. */
twl_status traces_fill(tdr_traces *traces, const twl_network *sampled, twl_error *error);
