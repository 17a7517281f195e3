/* Meeting targets for a cable's figures and a loop's columns. */
#include "analysis/line_figures.h"
#include "analysis/losses.h"
#include "base/text.h"
#include "loop/station_table.h"
#include "study/tune/uncertainty.h"

#include <gsl/gsl_sort_double.h>

enum { MOST_STEPS = 40, RESTARTS = 2, SPREAD_PER_KEY = 4 };

#define CLOSE_ENOUGH 0.02 /* of a tolerance */

typedef struct {
    tuning *work;
    bool of_cable, of_loop; /* what the targets need */
    double *reached;
    tune_point reached_at;
    bool has_reached;

    /* The last trials that fell short of the first target, and that went beyond it. */
    tune_point sides[2];
    bool has_side[2];
} target_search;

static cable_entry *first_cable(const loop *path) {
    cable_entry *entry = path->cables; /* the last read comes first */
    while (entry && entry->next)
        entry = entry->next;
    return entry;
}

static double cable_figure(const cable *of, const tune_target *target, cplx *z) {
    cplx *y = z + cable_elements(of), weights[MOST_TERMS];
    of->model->mean(of, target->frequency, z, y, weights);
    double sum = 0;
    for (int pair = 0; pair < of->layout.pairs; pair++) {
        const pair_figures own = figures_of_pair(&of->layout, z, y, target->frequency, pair);
        sum += (double[]){cabs(own.impedance), own.velocity, own.mutual_capacitance,
                          own.attenuation}[target->kind];
    }
    return sum / of->layout.pairs;
}

static bool reach_cable(target_search *search, study_case *one) {
    tuning *work = search->work;
    cable_entry *entry = first_cable(&one->path);
    const cable_effort effort = {work->how.threads, &work->watch};
    if (!search->of_loop &&
        !trial_went_well(
            work, cable_cache_prepare(work->scenario->cables, entry, &effort, &work->refusal)))
        return false;
    cplx *spare = ARENA_NEW(&one->memory, cplx, 2 * cable_elements(entry->cable));
    if (!reader_has_memory(&work->in, &one->memory))
        return false;
    for (size_t i = 0; i < work->plan.target_count; i++)
        if (work->plan.targets[i].kind != TARGET_COLUMN)
            search->reached[i] = cable_figure(entry->cable, &work->plan.targets[i], spare);
    return true;
}

static bool has_prefix(const char *name, const char *prefix) {
    const char *rest = text_after(name, prefix);
    return rest && (!*rest || *rest == '_');
}

/* The worst of the columns that the target names, or NaN if it names none. */
static double worst_column(const loop *path, const tune_target *target, const double *losses,
                           const double *stations) {
    const loss_table table = table_of_loop(path);
    double worst = NAN;
    for (size_t i = 0; i < table_width(table); i++) {
        const loss_column column = table_column(table, i);
        if (has_prefix(column_name(column).text, target->quantity))
            worst = (larger_is_worse(column.loss) ? fmax : fmin)(worst, losses ? losses[i] : 0);
    }
    for (size_t i = 0; i < station_columns(path); i++)
        if (has_prefix(station_column_name(path, i).text, target->quantity))
            worst = fmax(worst, stations ? stations[i] : 0);
    return worst;
}

static void add_columns(target_search *search, const loop *path, const loop_solution *solution,
                        double *row) {
    const tuning *work = search->work;
    for (size_t i = 0; i < work->plan.target_count; i++) {
        const tune_target *target = &work->plan.targets[i];
        if (target->kind != TARGET_COLUMN)
            continue;
        size_t point = 0;
        while (path->frequencies[point] != target->frequency)
            point++;
        loss_row(solution, TWL_NEAR, point, row);
        const double *stations =
            solution->stations ? solution->stations + point * station_columns(path) : NULL;
        search->reached[i] += worst_column(path, target, row, stations) / (double)work->draws;
    }
}

static bool reach_loop(target_search *search, study_case *one) {
    tuning *work = search->work;
    double *row = ARENA_NEW(&one->memory, double, table_width(table_of_loop(&one->path)));
    bool solved = reader_has_memory(&work->in, &one->memory) && trial_prepare(work, one);
    for (size_t draw = 0; solved && draw < work->draws; draw++) {
        loop_solution solution;
        solved = trial_solve(work, one, draw, &solution);
        if (solved)
            add_columns(search, &one->path, &solution, row);
        solution_free(&solution);
    }
    return solved;
}

static bool reach(target_search *search, const tune_point *point) {
    tuning *work = search->work;
    for (size_t i = 0; i < work->plan.target_count; i++)
        search->reached[i] = 0;
    study_case one;
    const bool exists = trial_read(work, point, &one) &&
                        (!search->of_loop || reach_loop(search, &one)) &&
                        (!search->of_cable || reach_cable(search, &one));
    case_free(&one);
    return exists;
}

static bool find_misses(void *context, const tune_point *point, double *misses) {
    target_search *search = context;
    tuning *work = search->work;
    const bool known = search->has_reached && point_distance(point, &search->reached_at) == 0,
               exists = known ? reader_ok(&work->in) : reach(search, point);
    search->has_reached = exists;
    search->reached_at = *point;
    double cost = exists ? 0 : INFINITY;
    for (size_t i = 0; exists && i < work->plan.target_count; i++) {
        const tune_target *target = &work->plan.targets[i];
        misses[i] = (search->reached[i] - target->value) / target->tolerance;
        cost += misses[i] * misses[i];
        if (!isfinite(misses[i]))
            error_set(&work->refusal, "%s: %s has no finite value in this loop; aim at another",
                      place_of(target->group->from).text, target->quantity);
    }
    if (isfinite(cost)) {
        search->sides[misses[0] > 0] = *point;
        search->has_side[misses[0] > 0] = true;
    }
    if (!known)
        trial_judged(work, point, cost);
    return exists;
}

/* The targets' frequencies, and the config's highest, which sets the sections as in its run. */
static void choose_sweep(tuning *work, const loop *path) {
    double *frequencies = ARENA_NEW(&work->memory, double, work->plan.target_count + 1);
    if (!reader_has_memory(&work->in, &work->memory))
        return;
    size_t count = 0;
    frequencies[count++] = path->frequencies[path->points - 1];
    for (size_t i = 0; i < work->plan.target_count; i++)
        if (work->plan.targets[i].kind == TARGET_COLUMN)
            frequencies[count++] = work->plan.targets[i].frequency;
    gsl_sort(frequencies, 1, count);
    work->frequencies = frequencies;
    work->points = 1;
    for (size_t i = 1; i < count; i++)
        if (frequencies[i] > frequencies[work->points - 1])
            frequencies[work->points++] = frequencies[i];
}

static void check_targets(target_search *search, const loop *path) {
    tuning *work = search->work;
    for (size_t i = 0; i < work->plan.target_count; i++) {
        const tune_target *target = &work->plan.targets[i];
        *(target->kind == TARGET_COLUMN ? &search->of_loop : &search->of_cable) = true;
        if (target->kind != TARGET_COLUMN && !path->cables)
            reader_fail(&work->in, target->group,
                        "%s is that of the loop's first cable, and it has none; aim at a column, "
                        "such as \"il\"",
                        target->quantity);
        if (target->kind == TARGET_COLUMN && isnan(worst_column(path, target, NULL, NULL)))
            reader_fail(&work->in, target->group,
                        "this loop has no quantity \"%s\"; write impedance, velocity, capacitance, "
                        "attenuation, or the start of a column's name, such as il or next_2_1",
                        target->quantity);
    }
}

static bool meets_all(squares *problem) {
    bool met = isfinite(squares_at(problem, &problem->work->best));
    for (size_t i = 0; i < problem->count; i++)
        met &= fabs(problem->values[i]) <= 1;
    return met;
}

/* Ripple traps a descent, but a lone target lies between any two trials on either side of it. */
static void bisect(target_search *search, squares *problem) {
    for (int step = 0; step < MOST_STEPS; step++) {
        tune_point middle;
        for (size_t i = 0; i < MOST_ADJUSTED; i++)
            middle.at[i] = (search->sides[0].at[i] + search->sides[1].at[i]) / 2;
        const double cost = squares_at(problem, &middle);
        if (!isfinite(cost) || cost <= CLOSE_ENOUGH * CLOSE_ENOUGH)
            return;
    }
}

void aim_at_targets(tuning *work, tune_findings *found) {
    const size_t count = work->plan.target_count, spread = SPREAD_PER_KEY * work->plan.key_count;
    target_search search = {.work = work, .reached = ARENA_NEW(&work->memory, double, count)};
    double *reached = ARENA_NEW(&work->memory, double, count);
    study_case one;
    if (trial_read(work, &work->start, &one)) {
        check_targets(&search, &one.path);
        choose_sweep(work, &one.path);
    }
    case_free(&one);
    squares problem = {.work = work,
                       .count = count,
                       .residuals = find_misses,
                       .context = &search,
                       .gentle = INFINITY};
    if (!squares_open(&problem))
        return;
    work->expected_trials = 5 * ((double)work->plan.key_count + 1);
    const squares_goal goal = {CLOSE_ENOUGH * CLOSE_ENOUGH, 1e-6, MOST_STEPS};
    tune_point point = work->start;
    squares_descend(&problem, goal, &point);
    for (size_t again = 0; again < RESTARTS && !meets_all(&problem); again++) {
        point = squares_best_spread(&problem, again * spread, spread);
        if (count == 1 && search.has_side[0] && search.has_side[1])
            bisect(&search, &problem);
        else
            squares_descend(&problem, goal, &point);
    }
    if (!isfinite(work->best_cost))
        return;
    point = work->best;
    found->missed = !meets_all(&problem);
    for (size_t i = 0; i < count; i++)
        reached[i] = search.reached[i];
    found->reached = reader_ok(&work->in) ? reached : NULL;
    const bool linear = squares_linearise(&problem, &point, false);
    work->best = point;
    if (linear)
        find_uncertainties(&problem, 0, 1, "the targets", found);
}
