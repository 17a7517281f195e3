/* The traces of a measured network, within what its band and its frequency step can show. */
#include "study/tdr/traces.h"

#include "base/file.h"
#include "base/number.h"
#include "network/extrapolate.h"
#include "network/resample.h"

#include <string.h>

#define FEWEST_RISES 32.0 /* in a period */
#define USABLE 0.85       /* of a period */
#define FAINT 0.02

enum { FEWEST_POINTS = 33 };

typedef struct {
    tdr_traces *traces;
    const twl_options *options;
    const twl_network *pairs;
    const char *name;
    double highest, widest; /* Hz: the last frequency, and the largest step */
    bool even;
} file_study;

static size_t entry_of(const file_study *of, int pair, bool through) {
    return trace_entry(of->traces, of->pairs->ports, pair, pair, through);
}

static void survey_sweep(file_study *of) {
    const double *f = of->pairs->frequencies;
    const size_t last = of->pairs->points - 1;
    const double mean = (f[last] - f[0]) / (double)last;
    of->highest = f[last];
    for (size_t k = 0; k < last; k++)
        of->widest = fmax(of->widest, f[k + 1] - f[k]);
    of->even = of->widest < 1.02 * mean;
    if (of->even)
        of->widest = mean;
}

/* The phase delay of an entry, at the last frequency up to which it stays strong; or 0. */
static double delay_by_phase(const twl_network *network, size_t entry) {
    size_t k = 0;
    while (k + 1 < network->points && cabs(network_matrix(network, k + 1)[entry]) > 0.1)
        k++;
    double lag = 0;
    add_phase_lags(network, entry, 1, &network->frequencies[k], &lag, 1);
    return k && lag > 0 ? lag / (2 * PI * network->frequencies[k]) : 0;
}

static double longest_round_trip(const file_study *of) {
    double longest = 0;
    for (int pair = 0; pair < of->traces->pairs; pair++) {
        longest = fmax(longest, delay_by_phase(of->pairs, entry_of(of, pair, false)));
        if (of->pairs->ports > 1)
            longest = fmax(longest, 2 * delay_by_phase(of->pairs, entry_of(of, pair, true)));
    }
    return longest;
}

/* The frequency from which an uneven sweep steps over the echo of the other end. */
static double resolved_band(const file_study *of, double round_trip) {
    const twl_network *pairs = of->pairs;
    for (size_t k = 0; k + 1 < pairs->points; k++) {
        const cplx *s = network_matrix(pairs, k);
        const double through = pairs->ports > 1 ? power_of(s[entry_of(of, 0, true)]) : 0;
        if ((pairs->frequencies[k + 1] - pairs->frequencies[k]) * round_trip > 0.5 &&
            through * cabs(s[entry_of(of, 0, false)]) > FAINT)
            return pairs->frequencies[k];
    }
    return of->highest;
}

static twl_status plan_grid(const file_study *of, twl_error *error) {
    tdr_traces *traces = of->traces;
    const double round_trip = of->even ? 0 : longest_round_trip(of),
                 resolved = resolved_band(of, round_trip);
    const double rise = of->options->rise > 0 ? of->options->rise
                        : resolved > 0        ? LEAST_BAND / resolved
                                              : LEAST_BAND / of->highest;
    TRY(check_rise(rise, of->highest, of->name, error));
    if (resolved < of->highest && rise * resolved < 1.01 * LEAST_BAND)
        notes_add(&traces->notes,
                  "%s: above %s its steps are too wide for a round trip of %s, so an edge faster "
                  "than %s shows false echoes; for that, measure in even steps of at most %s",
                  of->name, si_rounded(resolved, "Hz").text, si_rounded(round_trip, "s").text,
                  si_rounded(LEAST_BAND / resolved, "s").text,
                  si_rounded(0.5 / round_trip, "Hz").text);
    if (of->even && FEWEST_RISES * rise * of->widest <= 1)
        traces->grid = step_grid_plan(rise, 1 / of->widest, of->highest, false);
    else
        traces->grid = step_grid_plan(
            rise, fmax(fmax(4 * round_trip, 2 / of->widest), 2 * FEWEST_RISES * rise), of->highest,
            true);
    return check_grid(traces, of->name, error);
}

/* When the transmitted step is steepest, or 0 if none arrives. */
static double arrival(const file_study *of, const twl_network *sampled, int pair, cplx *work,
                      double *rows) {
    const step_grid *grid = &of->traces->grid;
    if (sampled->ports == 1)
        return 0;
    step_response(grid, sampled->s + entry_of(of, pair, true), network_elements(sampled), work,
                  rows);
    size_t at = 1;
    double largest = 0;
    for (size_t row = 1; row + 2 < grid->rows; row++) {
        largest = fmax(largest, fabs(rows[row]));
        if (fabs(rows[row + 1] - rows[row]) > fabs(rows[at + 1] - rows[at]))
            at = row;
    }
    const double before = rows[at] - rows[at - 1], top = rows[at + 1] - rows[at],
                 after = rows[at + 2] - rows[at + 1];
    const double shift = 0.5 + (before - after) / (2 * (before - 2 * top + after));
    const double time = step_time(grid, at) + shift * grid->period / (double)grid->size;
    return largest > FAINT && time > grid->rise / 100 ? time : 0;
}

static twl_status check_length(const file_study *of, double velocity, twl_error *error) {
    const double length = of->options->length, round_trip = 2 * length / velocity;
    if (!of->even || round_trip * of->widest <= USABLE)
        return TWL_OK;
    return FAIL(
        error, TWL_INVALID,
        "%s: its frequency step of %s shows only %s of cable; %s needs a step of at most %s",
        of->name, si_rounded(of->widest, "Hz").text,
        si_rounded(USABLE * velocity / (2 * of->widest), "m").text, si_label(length, "m").text,
        si_rounded(USABLE * fmin(velocity, USUAL_VELOCITY) / (2 * length), "Hz").text);
}

static twl_status choose_velocity(const file_study *of, double delay, double *velocity,
                                  twl_error *error) {
    const double length = of->options->length, given = of->options->velocity;
    const bool by_length = length > 0 && given == 0;
    TRY(check_length(of, given > 0 ? given : LIGHT_SPEED, error));
    if (by_length && delay == 0)
        return FAIL(error, TWL_INVALID,
                    "%s: no step gets from end to end, so its length gives no velocity; give "
                    "--velocity",
                    of->name);
    *velocity = given > 0 ? given : by_length ? length / delay : USUAL_VELOCITY;
    if (*velocity > 1.01 * LIGHT_SPEED)
        return FAIL(error, TWL_INVALID,
                    "%s: %s in its delay of %s is faster than light; check the length, and that "
                    "the frequency step is at most %s",
                    of->name, si_label(length, "m").text, si_rounded(delay, "s").text,
                    si_rounded(USABLE * USUAL_VELOCITY / (2 * length), "Hz").text);
    arena *memory = &of->traces->memory;
    const char *source = given > 0 ? "as given"
                         : by_length
                             ? arena_format(memory, "from %s in a delay of %s",
                                            si_label(length, "m").text, si_rounded(delay, "s").text)
                             : "which is assumed; give --velocity or --length";
    of->traces->basis =
        arena_format(memory, "Distances are at a velocity of %.1f%% of light's, %s.",
                     100 * *velocity / LIGHT_SPEED, source ? source : "");
    return TWL_OK;
}

static void note_sweep_faults(const file_study *of) {
    const double round_trip = of->traces->round_trip, lowest = of->pairs->frequencies[0];
    if (of->even && round_trip * of->widest > USABLE)
        notes_add(&of->traces->notes,
                  "%s: the round trip of %s is too long for its frequency step of %s, so far "
                  "echoes wrap round to the start; it needs a step of at most %s",
                  of->name, si_rounded(round_trip, "s").text, si_rounded(of->widest, "Hz").text,
                  si_rounded(USABLE / round_trip, "Hz").text);
    if (lowest * round_trip > 0.25 && !(of->even && lowest < 1.01 * of->widest))
        notes_add(&of->traces->notes,
                  "%s: it starts at %s, and what lies below is extrapolated, so the levels are "
                  "uncertain; a round trip of %s needs a start of at most %s",
                  of->name, si_rounded(lowest, "Hz").text, si_rounded(round_trip, "s").text,
                  si_rounded(0.25 / round_trip, "Hz").text);
}

static twl_status make_scales(const file_study *of, const twl_network *sampled, twl_error *error) {
    tdr_traces *traces = of->traces;
    arena *memory = &traces->memory;
    cplx *work = ARENA_NEW(memory, cplx, traces->grid.size);
    double *rows = ARENA_NEW(memory, double, traces->grid.rows), velocity = 0;
    traces->scales = ARENA_NEW(memory, echo_scale, (size_t)traces->pairs);
    if (memory->failed)
        return FAIL_MEMORY(error);
    for (int pair = 0; pair < traces->pairs; pair++) {
        const double delay = arrival(of, sampled, pair, work, rows);
        if (!pair)
            TRY(choose_velocity(of, delay, &velocity, error));
        const bool own = of->options->length > 0 && of->options->velocity == 0 && delay > 0;
        traces->round_trip = fmax(traces->round_trip, 2 * delay);
        traces->scales[pair] =
            scale_of_network(memory, of->pairs, entry_of(of, pair, true), delay, traces->grid.rise,
                             own ? of->options->length / delay : velocity);
    }
    note_sweep_faults(of);
    return TWL_OK;
}

/* Inside the band, the extrapolated points have no say. The caller frees *sampled in any case. */
static twl_status sample(const twl_network *pairs, size_t points, const double *frequencies,
                         twl_network **sampled, twl_error *error) {
    twl_network *part;
    TRY(network_from_zero(pairs, &part, error));
    const twl_status status = resample_entries(part, points, frequencies, sampled, error);
    twl_network_free(part);
    size_t below = 0;
    while (below < points && frequencies[below] < pairs->frequencies[0])
        below++;
    if (status != TWL_OK || !below || below == points)
        return status;
    TRY(resample_entries(pairs, points - below, frequencies + below, &part, error));
    memcpy(network_matrix(*sampled, below), part->s,
           part->points * network_elements(part) * sizeof(cplx));
    twl_network_free(part);
    return TWL_OK;
}

static twl_status study_pairs(file_study *of, twl_error *error) {
    tdr_traces *traces = of->traces;
    const twl_network *pairs = of->pairs;
    if (pairs->points < FEWEST_POINTS ||
        pairs->frequencies[pairs->points - 1] <= pairs->frequencies[0])
        return FAIL(error, TWL_INVALID,
                    "%s: it has %zu frequencies, but a trace needs %d different ones", of->name,
                    pairs->points, FEWEST_POINTS);
    traces->pairs = (pairs->ports + 1) / 2;
    survey_sweep(of);
    TRY(plan_grid(of, error));
    const double *frequencies = grid_frequencies(traces);
    if (!frequencies)
        return FAIL_MEMORY(error);
    twl_network *sampled = NULL;
    twl_status status = sample(pairs, traces->grid.points, frequencies, &sampled, error);
    if (status == TWL_OK)
        status = make_scales(of, sampled, error);
    if (status == TWL_OK)
        status = traces_fill(traces, sampled, error);
    twl_network_free(sampled);
    return status;
}

twl_status traces_of_file(const twl_network *network, const twl_options *options, tdr_traces *made,
                          twl_error *error) {
    file_study of = {made, options, network, network_name(network), 0, 0, false};
    *made = (tdr_traces){.from = options->from};
    made->title = arena_format(&made->memory, "%s", path_name(of.name));
    if (options->from == TWL_FAR && (network->ports == 1 || network->one_path))
        return FAIL(error, TWL_INVALID, "%s: it was measured from one end only; leave out --from",
                    of.name);
    if (network->ports == 1)
        return study_pairs(&of, error);
    twl_scenario *scenario;
    twl_result *result = NULL;
    TRY(scenario_of_network(network, &(twl_options){.differential = options->differential}, false,
                            &scenario, error));
    notes_merge(&made->notes, &scenario->notes);
    twl_status status = twl_simulate(scenario, 0, 0, options, &result, error);
    if (status == TWL_OK) {
        of.pairs = twl_result_pairs(result);
        status = study_pairs(&of, error);
    }
    twl_result_free(result);
    twl_scenario_free(scenario);
    return status;
}
