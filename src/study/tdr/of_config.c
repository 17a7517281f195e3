/* The traces of a config, on frequencies that are chosen for them. */
#include "study/tdr/traces.h"

#include "base/memory_limit.h"
#include "base/number.h"

#define RISES_PER_ROUND_TRIP 200.0 /* by default */
#define FEWEST_RISES 64.0          /* in a period */
#define DEAD_ECHO 2e-5
#define FASTEST_DEFAULT 1e-10 /* s */

enum { MOST_DOUBLINGS = 7 };

typedef struct {
    tdr_traces *traces;
    const twl_options *options;
    const twl_scenario *scenario;
    study_case given;     /* with the config's own sweep */
    source_cache sources; /* with its Touchstone files carried down to 0 Hz */
    const char *name;
    double highest; /* Hz, where the first of its files ends */
    monitor watch;
} config_study;

/* 1, 2 or 5 times a power of ten, and no less than `least`. */
static double round_up(double least) {
    const double decade = pow(10, floor(log10(least))), digit = least / decade * (1 - 1e-9);
    return decade * (digit <= 1 ? 1 : digit <= 2 ? 2 : digit <= 5 ? 5 : 10);
}

static double files_round_trip(arena *memory, const loop *path) {
    const size_t k = path->points + path->extra - 1, modes = (size_t)path->layout.modes;
    cplx *spare = ARENA_NEW(memory, cplx, 2 * modes * modes);
    double sum = 0;
    for (size_t i = 0; spare && i < path->count && path->grid[k] > 0; i++) {
        const loop_element *element = path->elements[i];
        double lags[MOST_WIRES] = {0}, longest = 0;
        if (element_describe(element).stored)
            element->kind->add_lags(element, path, k, spare, lags);
        for (int pair = 0; pair < element->layout.pairs; pair++)
            longest = fmax(longest, lags[pair]);
        sum += longest / (PI * path->grid[k]);
    }
    return sum;
}

static twl_status plan_grid(config_study *of, twl_error *error) {
    tdr_traces *traces = of->traces;
    const loop *path = &of->given.path;
    double modelled = INFINITY;
    for (const cable_entry *entry = path->cables; entry; entry = entry->next)
        modelled = fmin(modelled, entry->cable->highest);
    of->highest = HIGHEST_FREQUENCY;
    for (size_t i = 0; i < path->count; i++)
        if (element_describe(path->elements[i]).stored)
            of->highest = fmin(of->highest, element_describe(path->elements[i]).highest);
    const double files = files_round_trip(&traces->memory, path);
    double rise = of->options->rise;
    if (rise == 0)
        rise = round_up(
            fmax(fmax(FASTEST_DEFAULT, LEAST_BAND / fmin(modelled, of->highest)),
                 (files + cables_round_trip(&traces->memory, path, 1e7)) / RISES_PER_ROUND_TRIP));
    TRY(check_rise(rise, of->highest, of->name, error));
    if (rise * modelled < 0.35 * LEAST_BAND)
        notes_add(&traces->notes,
                  "%s: a rise time of %s goes far above %s, where a cable's model is an "
                  "extrapolation; --rise %s stays inside it",
                  of->name, si_rounded(rise, "s").text, si_rounded(modelled, "Hz").text,
                  si_rounded(LEAST_BAND / modelled, "s").text);
    traces->round_trip = files + cables_round_trip(&traces->memory, path, 0.1 / rise);
    traces->grid =
        step_grid_plan(rise, 4 * traces->round_trip + FEWEST_RISES * rise, of->highest, true);
    return check_grid(traces, of->name, error);
}

/* The given case's loop, on the grid. What is said of its sweep is not the user's concern. */
static twl_status read_on_grid(config_study *of, study_case *one, twl_error *error) {
    const setting *given = of->given.config;
    const size_t points = of->traces->grid.points;
    const double *frequencies = grid_frequencies(of->traces);
    arena *memory = &one->memory;
    one->config = setting_add(memory, NULL, NULL, SETTING_GROUP, given->from);
    static const char *const kept[] = {"loop", "terminations", "seed"};
    for (size_t i = 0; one->config && i < COUNT_OF(kept); i++) {
        const setting *item = setting_get(given, kept[i]);
        setting *copy =
            item ? setting_add(memory, one->config, item->name, item->kind, item->from) : NULL;
        if (copy)
            setting_assign(memory, copy, item);
    }
    setting *sweep = setting_add(memory, one->config, "sweep", SETTING_GROUP, given->from);
    if (!frequencies || memory->failed)
        return FAIL_MEMORY(error);
    setting_add_number(memory, sweep, "start", 0, given->from);
    setting_add_number(memory, sweep, "stop", frequencies[points - 1], given->from);
    note_list unsaid = {0};
    reader in = {TWL_OK, error, &unsaid};
    if (reader_has_memory(&in, memory))
        read_case(&in, &of->sources, one);
    notes_free(&unsaid);
    one->path.frequencies = frequencies;
    one->path.points = points;
    if (reader_ok(&in) && loop_memory(&one->path) > memory_limit())
        return FAIL(error, TWL_INVALID,
                    "%s: a rise time of %s needs %zu frequencies and about %.1f GB of memory, but "
                    "there are only %.1f GB; use a slower --rise",
                    of->name, si_rounded(of->traces->grid.rise, "s").text, points,
                    loop_memory(&one->path) / 1e9, memory_limit() / 1e9);
    return in.status;
}

static twl_status prepare(config_study *of, study_case *one, twl_error *error) {
    return loop_prepare(&one->path, of->scenario->cables,
                        &(cable_effort){of->options->threads, &of->watch}, of->options->engine,
                        &one->memory, &one->notes, error);
}

static double late_echoes(tdr_traces *traces, const twl_network *sampled) {
    cplx *work = ARENA_NEW(&traces->memory, cplx, traces->grid.size);
    double largest = 0;
    for (int i = 0; work && i < 2 * traces->pairs; i++) {
        const size_t entry = trace_entry(traces, sampled->ports, i / 2, i / 2, i % 2);
        largest = max_or_nan(largest, step_late_echoes(&traces->grid, sampled->s + entry,
                                                       network_elements(sampled), work));
    }
    return largest;
}

static twl_status finish(config_study *of, const study_case *one, const twl_network *sampled,
                         twl_error *error) {
    tdr_traces *traces = of->traces;
    notes_merge(&traces->notes, &one->notes);
    traces->scales = ARENA_NEW(&traces->memory, echo_scale, (size_t)traces->pairs);
    for (int pair = 0; traces->scales && pair < traces->pairs; pair++)
        traces->scales[pair] = scale_of_loop(&traces->memory, &one->path, pair, traces->from,
                                             traces->grid.rise, USUAL_VELOCITY);
    traces->basis = loop_length(&one->path) > 0
                        ? "Distances follow the cables' own velocities."
                        : "The loop has no cable, so distances are at an assumed 66% of light's "
                          "velocity.";
    return traces_fill(traces, sampled, error);
}

/* Makes the columns, or doubles the period if echoes outlast it and there is room. */
static twl_status try_grid(config_study *of, int doublings, twl_error *error) {
    tdr_traces *traces = of->traces;
    const solve_options how = {of->options->engine, of->options->threads, &of->watch,
                               ldexp(0.5, -doublings)};
    study_case one = {0};
    loop_solution solution = {0};
    twl_status status = read_on_grid(of, &one, error);
    if (status == TWL_OK)
        status = prepare(of, &one, error);
    if (status == TWL_OK)
        status = loop_solve(&one.path, realisation_key(one.seed, 0), &how, NULL, &solution, error);
    if (status == TWL_OK) {
        const double late = late_echoes(traces, solution.pairs);
        const step_grid longer =
            step_grid_plan(traces->grid.rise, 1.999 * traces->grid.period, of->highest, true);
        /* A file's noise never dies. */
        const double dead = of->highest < HIGHEST_FREQUENCY ? 100 * DEAD_ECHO : DEAD_ECHO;
        if (late > dead && doublings < MOST_DOUBLINGS && grid_fits(&longer, traces->pairs)) {
            traces->grid = longer;
        } else {
            if (!(late <= dead))
                notes_add(&traces->notes,
                          "%s: echoes of %.2g of the step outlast the record and wrap round into "
                          "it; terminations nearer to the cable's impedance would end them",
                          of->name, late);
            status = finish(of, &one, solution.pairs, error);
        }
    }
    solution_free(&solution);
    case_free(&one);
    return status;
}

static twl_status study_config(config_study *of, twl_error *error) {
    tdr_traces *traces = of->traces;
    TRY(scenario_case(of->scenario, 0, &of->given, error));
    TRY(prepare(of, &of->given, error));
    traces->title = arena_format(&traces->memory, "%s", of->given.title);
    traces->pairs = of->given.path.layout.pairs;
    if (of->scenario->units > 1)
        notes_add(&traces->notes, "%s: the traces are those of its first case and realisation",
                  of->name);
    TRY(plan_grid(of, error));
    TRY(sources_from_zero(&of->scenario->sources, &of->sources, error));
    for (int doublings = 0; !traces->columns; doublings++)
        TRY(try_grid(of, doublings, error));
    monitor_finish(&of->watch);
    return TWL_OK;
}

twl_status traces_of_config(const twl_scenario *scenario, const twl_options *options,
                            tdr_traces *made, twl_error *error) {
    config_study of = {made, options, scenario, .name = scenario->config->from.file};
    *made = (tdr_traces){.from = options->from};
    if (options->velocity > 0 || options->length > 0)
        return FAIL(error, TWL_INVALID,
                    "%s: a config's cables have their own velocities and lengths; leave out "
                    "--velocity and --length",
                    of.name);
    monitor_start(&of.watch, options->progress, options->user);
    const twl_status status = study_config(&of, error);
    case_free(&of.given);
    sources_free(&of.sources);
    return status;
}
