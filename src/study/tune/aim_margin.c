/* Maximising the worst margin against the limits: an even spread of trials, and then GSL's simplex
 * from the best of them, since a worst margin has kinks and many peaks. */
#include "analysis/verdict.h"
#include "study/tune/findings.h"

#include <gsl/gsl_multimin.h>

enum { SPREAD_PER_KEY = 10, SIMPLEX_PER_KEY = 15, PATIENCE_WITHOUT_CHANCE = 6 };

/* The search's realisations come after any that a run can have, so that a run checks it. */
#define FIRST_SEEN ((size_t)MOST_REALISATIONS)
#define FIRST_UNSEEN (FIRST_SEEN + MOST_TUNED_REALISATIONS)

#define SOFTNESS 1.0      /* dB: about how far the worst crosstalk differs between realisations */
#define FAILURE_WEIGHT 10 /* of a margin below zero, against room above it */
#define HOPELESS 2.0      /* dB behind the best, at which a trial's other realisations are spared */
#define NOTABLE 0.5       /* dB: the loss of margin that a key's uncertainty stands for */
#define WIDEST_MARGIN 1e4 /* dB; stands for an infinite one */
#define IMPOSSIBLE 1e9    /* a cost, since GSL takes no infinite one */

/* Of a key's range: the first simplex, and the last one with and without random cables. */
#define FIRST_SIZE 0.08
#define ROUGH_SIZE 5e-3
#define FINE_SIZE 1e-5

typedef struct {
    double worst;
    double nearness; /* Σ exp((worst − margin)/SOFTNESS), over quantities and realisations */
    size_t draws;
    bool fails;
} tally;

static void add_margin(tally *sum, double room) {
    room = isnan(room) ? -WIDEST_MARGIN : fmax(-WIDEST_MARGIN, fmin(WIDEST_MARGIN, room));
    const double worst = fmin(sum->worst, room);
    sum->nearness =
        sum->nearness * exp((worst - sum->worst) / SOFTNESS) + exp((worst - room) / SOFTNESS);
    sum->worst = worst;
}

/* A random margin that only ties with the worst would fail in the next draw. So with several draws
 * every margin near the worst counts, and one that can be widened at little cost is. */
static double cost_of(const tuning *work, const tally *sum) {
    if (work->draws == 1)
        return -sum->worst;
    return SOFTNESS * log(sum->nearness / (double)sum->draws) - sum->worst -
           FAILURE_WEIGHT * fmax(-1, fmin(0, sum->worst));
}

static void add_realisation(tally *sum, const study_case *one, const loop_solution *solution,
                            double *row) {
    const loop *path = &one->path;
    margin_set margins = {0};
    margins_add_stations(&margins, &one->limits, path, solution);
    for (twl_end end = TWL_NEAR; end <= TWL_FAR; end++)
        for (size_t point = 0; point < path->points; point++) {
            loss_row(solution, end, point, row);
            margins_add_row(&margins, &one->limits, table_of_loop(path), loop_length(path),
                            path->frequencies[point], end, row);
        }
    add_margin(sum, WIDEST_MARGIN);
    for (twl_loss loss = TWL_IL; loss < LOSS_END; loss++)
        if (margin_is_known(&margins, loss, path) || isnan(margins.of[loss].worst))
            add_margin(sum, margins.of[loss].worst);
    sum->fails |= verdict_of(&one->limits, path, &margins) == VERDICT_FAIL;
    sum->draws++;
}

/* Gives up once the cost is above `ceiling`. */
static bool judge(tuning *work, const tune_point *point, size_t first, double ceiling, tally *sum) {
    *sum = (tally){.worst = WIDEST_MARGIN};
    study_case one;
    bool solved = trial_read(work, point, &one) && trial_prepare(work, &one);
    double *row =
        solved ? ARENA_NEW(&one.memory, double, table_width(table_of_loop(&one.path))) : NULL;
    solved &= reader_has_memory(&work->in, &one.memory);
    while (solved && sum->draws < work->draws && !(sum->draws && cost_of(work, sum) > ceiling)) {
        loop_solution solution;
        solved = trial_solve(work, &one, first + sum->draws, &solution);
        if (solved)
            add_realisation(sum, &one, &solution, row);
        solution_free(&solution);
    }
    case_free(&one);
    return solved;
}

static double try_point(tuning *work, const tune_point *point) {
    tally sum;
    const double cost = judge(work, point, FIRST_SEEN, work->best_cost + HOPELESS, &sum)
                            ? cost_of(work, &sum)
                            : INFINITY;
    trial_judged(work, point, cost);
    return fmin(cost, IMPOSSIBLE);
}

/* Beyond what can be built, the cost is that at the edge, and rises with the distance from it. */
static double simplex_cost(const gsl_vector *x, void *context) {
    tuning *work = context;
    tune_point wanted = {{0}};
    for (size_t i = 0; i < x->size; i++)
        wanted.at[i] = gsl_vector_get(x, i);
    const tune_point point = trial_reachable(work, &work->best, &wanted);
    double beyond = 0;
    for (size_t i = 0; i < x->size; i++)
        beyond += fabs(wanted.at[i] - point.at[i]);
    return try_point(work, &point) + beyond;
}

static void refine(tuning *work, size_t most_trials) {
    const size_t keys = work->plan.key_count, last = work->trials + most_trials;
    gsl_multimin_fminimizer *simplex =
        gsl_multimin_fminimizer_alloc(gsl_multimin_fminimizer_nmsimplex2, keys);
    if (!simplex) {
        reader_adopt(&work->in, NULL, FAIL_MEMORY(work->in.error));
        return;
    }
    tune_point start = work->best, sizes;
    for (size_t i = 0; i < keys; i++)
        sizes.at[i] = start.at[i] < 0.5 ? FIRST_SIZE : -FIRST_SIZE;
    const gsl_vector_view x = gsl_vector_view_array(start.at, keys),
                          steps = gsl_vector_view_array(sizes.at, keys);
    gsl_multimin_function function = {simplex_cost, keys, work};
    int status = gsl_multimin_fminimizer_set(simplex, &function, &x.vector, &steps.vector);
    while (status == GSL_SUCCESS && reader_ok(&work->in) && work->trials < last &&
           gsl_multimin_fminimizer_size(simplex) > (work->draws > 1 ? ROUGH_SIZE : FINE_SIZE))
        status = gsl_multimin_fminimizer_iterate(simplex);
    gsl_multimin_fminimizer_free(simplex);
}

/* How far a key's value can go to one side before the cost has risen notably, or `known` if that is
 * less. The steps grow fourfold, and the last two are interpolated. */
static double find_latitude(tuning *work, size_t index, int side, double known) {
    const adjusted_key *key = &work->plan.keys[index];
    double moved = 0, rise = 0;
    for (int quarterings = 3; quarterings >= 0 && moved < known; quarterings--) {
        tune_point point = work->best;
        point.at[index] = fmax(0, fmin(1, point.at[index] + ldexp(side, -2 * quarterings)));
        const double further =
            fabs(key_value(key, point.at[index]) - key_value(key, work->best.at[index]));
        tally sum;
        if (further == moved || !judge(work, &point, FIRST_SEEN, work->best_cost + HOPELESS, &sum))
            break;
        trial_judged(work, &point, INFINITY);
        const double higher = cost_of(work, &sum) - work->best_cost;
        if (higher >= NOTABLE)
            return fmin(known, moved + (further - moved) * (NOTABLE - rise) / (higher - rise));
        moved = further;
        rise = higher;
    }
    return known;
}

static void check_limits(tuning *work) {
    study_case one;
    if (trial_read(work, &work->start, &one) && !one.limits.title)
        reader_fail(&work->in, setting_get(work->plan.group, "maximise"),
                    "there is no margin without limits; add some, such as limits = \"tia-cat5e\";");
    case_free(&one);
}

void aim_at_margin(tuning *work, tune_findings *found) {
    check_limits(work);
    const size_t keys = work->plan.key_count, spread = SPREAD_PER_KEY * keys,
                 refining =
                     SIMPLEX_PER_KEY * keys * (work->draws > 1 ? 1 : PATIENCE_WITHOUT_CHANCE);
    work->expected_trials = (double)(spread + refining + 4 * keys);
    try_point(work, &work->start);
    for (size_t i = 0; i < spread; i++) {
        const tune_point point = spread_point(work, i);
        try_point(work, &point);
    }
    if (!reader_ok(&work->in) || !isfinite(work->best_cost))
        return;
    refine(work, refining);
    tally seen, unseen;
    if (!judge(work, &work->best, FIRST_SEEN, INFINITY, &seen) ||
        !judge(work, &work->best, FIRST_UNSEEN, INFINITY, &unseen))
        return;
    found->margin_seen = seen.worst;
    found->margin_unseen = unseen.worst;
    found->missed = seen.fails || unseen.fails;
    for (size_t i = 0; i < keys; i++) {
        const adjusted_key *key = &work->plan.keys[i];
        const double latitude = find_latitude(work, i, 1, find_latitude(work, i, -1, INFINITY));
        found->keys[i].determined = isfinite(latitude);
        found->keys[i].uncertainty = fmin(key->max - key->min, latitude);
    }
}
