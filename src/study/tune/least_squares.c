#include "study/tune/least_squares.h"

#include "base/memory_limit.h"

#include <gsl/gsl_multifit_nlinear.h>
#include <string.h>

/* Of a key's range. The longer is well above the steps that a field solver's tolerance leaves. */
#define LONGEST_DIFFERENCE 1e-3
#define SHORTEST_DIFFERENCE 1e-9
#define SHORTEST_MOVE 1e-11

#define GOOD_STEP 0.5 /* the most of the sum of squares that it leaves */

/* A row more for each key, this small against its column, keeps the Jacobian's rank full. */
#define RIDGE 1e-4

/* GSL sizes its first trust region by the norm of x, which this makes most of a key's range. */
#define ORIGIN 2.0

enum { STOP = GSL_CONTINUE, MOST_REJECTIONS = 8, COPIES_OF_JACOBIAN = 4 };

bool squares_open(squares *problem) {
    tuning *work = problem->work;
    const size_t keys = work->plan.key_count;
    /* GSL would end the process for want of memory. */
    const double bytes =
        sizeof(double) * (double)problem->count * (COPIES_OF_JACOBIAN * (double)keys + 16);
    if (bytes > memory_limit())
        reader_fail(&work->in, work->plan.group,
                    "fitting %zu keys to %zu numbers needs about %.1f GB of memory, but there are "
                    "only %.1f GB; use fewer frequencies",
                    keys, problem->count, bytes / 1e9, memory_limit() / 1e9);
    if (!reader_ok(&work->in))
        return false;
    problem->values = ARENA_NEW(&work->memory, double, problem->count);
    problem->probed[0] = ARENA_NEW(&work->memory, double, problem->count);
    problem->probed[1] = ARENA_NEW(&work->memory, double, problem->count);
    problem->jacobian = ARENA_NEW(&work->memory, double, problem->count *keys);
    for (size_t i = 0; i < keys; i++)
        problem->steps[i] = LONGEST_DIFFERENCE;
    return reader_has_memory(&work->in, &work->memory);
}

static double evaluate(squares *problem, const tune_point *point, double *values) {
    if (!problem->residuals(problem->context, point, values))
        return INFINITY;
    double sum = 0;
    for (size_t i = 0; i < problem->count; i++)
        sum += values[i] * values[i];
    return isfinite(sum) ? sum : INFINITY;
}

double squares_at(squares *problem, const tune_point *point) {
    return evaluate(problem, point, problem->values);
}

static bool probe(squares *problem, tune_point point, size_t key, double step, double *values) {
    point.at[key] += step;
    return point.at[key] >= 0 && point.at[key] <= 1 && isfinite(evaluate(problem, &point, values));
}

/* The weights in a slope of the changes at two probes. Beside a bound, the probes of a difference
 * of second order both go to the other side. Zeros if there is no room. */
typedef struct {
    double probed[2];
} stencil;

static stencil take_probes(squares *problem, const tune_point *point, size_t key, bool precise) {
    double step = problem->steps[key];
    const bool up = probe(problem, *point, key, step, problem->probed[0]);
    if (up && precise && probe(problem, *point, key, -step, problem->probed[1]))
        return (stencil){{0.5 / step, -0.5 / step}};
    step = up ? step : -step;
    if (!up && !probe(problem, *point, key, step, problem->probed[0]))
        return (stencil){{0, 0}};
    if (precise && probe(problem, *point, key, 2 * step, problem->probed[1]))
        return (stencil){{2 / step, -0.5 / step}};
    return (stencil){{1 / step, 0}};
}

/* Returns the column's norm. */
static double difference(squares *problem, const tune_point *point, size_t key, bool precise) {
    const stencil weights = take_probes(problem, point, key, precise);
    double sum = 0;
    for (size_t i = 0; i < problem->count; i++) {
        double slope = 0;
        for (int k = 0; k < 2; k++)
            if (weights.probed[k] != 0)
                slope += weights.probed[k] * (problem->probed[k][i] - problem->values[i]);
        problem->jacobian[i * problem->work->plan.key_count + key] = slope;
        sum += slope * slope;
    }
    return sqrt(sum);
}

/* A step that turned out too long to be linear is taken again, shorter. */
static double find_column(squares *problem, const tune_point *point, size_t key, bool precise) {
    for (;;) {
        const double norm = difference(problem, point, key, precise), taken = problem->steps[key];
        problem->steps[key] =
            fmax(SHORTEST_DIFFERENCE, fmin(LONGEST_DIFFERENCE, problem->gentle / norm));
        if (taken < 10 * problem->steps[key])
            return norm;
    }
}

bool squares_linearise(squares *problem, const tune_point *point, bool precise) {
    if (!isfinite(squares_at(problem, point)))
        return false;
    for (size_t key = 0; key < problem->work->plan.key_count; key++)
        find_column(problem, point, key, precise);
    return reader_ok(&problem->work->in);
}

/* GSL asks for the Jacobian exactly when it accepts the last point that it tried. */
typedef struct {
    squares *problem;
    squares_goal goal;
    tune_point accepted, tried;
    double accepted_cost, tried_cost;
    double accepted_residual; /* the first */
    bool cut_short;           /* a bound or the construction kept the last step from its end */
    int rejections;
} descent;

static bool has_settled(const descent *down) {
    return !down->cut_short &&
           fabs(down->accepted_cost - down->tried_cost) < down->goal.settled * down->tried_cost;
}

static bool try_step(descent *down, const gsl_vector *x) {
    tuning *work = down->problem->work;
    tune_point wanted = {{0}};
    for (size_t i = 0; i < x->size; i++)
        wanted.at[i] = gsl_vector_get(x, i) - ORIGIN;
    if (!(point_distance(&wanted, &down->accepted) > SHORTEST_MOVE))
        return false;
    const tune_point next = trial_reachable(work, &down->accepted, &wanted);
    down->cut_short = point_distance(&next, &wanted) > SHORTEST_MOVE;
    if (point_distance(&next, &down->tried) == 0)
        return true;
    down->tried = next;
    down->tried_cost = squares_at(down->problem, &next);
    return reader_ok(&work->in) && (down->tried_cost < down->accepted_cost ||
                                    (!has_settled(down) && ++down->rejections <= MOST_REJECTIONS));
}

static int give_residuals(const gsl_vector *x, void *context, gsl_vector *f) {
    descent *down = context;
    if (isfinite(down->accepted_cost) && !try_step(down, x))
        return STOP;
    gsl_vector_set_zero(f);
    if (isfinite(down->tried_cost))
        memcpy(f->data, down->problem->values, down->problem->count * sizeof(double));
    else
        gsl_vector_set(f, 0, 2 * sqrt(down->accepted_cost));
    return GSL_SUCCESS;
}

/* A key that is pressed against a bound sits this step out. Returns whether it can move. */
static bool give_column(descent *down, size_t key, double norm, double ridge, gsl_matrix *out) {
    const squares *problem = down->problem;
    const double *column = problem->jacobian + key;
    double gradient = 0;
    for (size_t i = 0; i < problem->count; i++)
        gradient += column[i * out->size2] * problem->values[i];
    const bool moves =
        norm > 0 &&
        !(gradient != 0 && trial_is_blocked(problem->work, &down->accepted, key, -gradient));
    for (size_t i = 0; moves && i < problem->count; i++)
        gsl_matrix_set(out, i, key, column[i * out->size2]);
    gsl_matrix_set(out, problem->count + key, key, norm > 0 ? ridge : 1);
    return moves && gradient != 0;
}

static int give_jacobian(const gsl_vector *x, void *context, gsl_matrix *out) {
    descent *down = context;
    squares *problem = down->problem;
    const bool done = down->tried_cost <= down->goal.enough || has_settled(down);
    /* With one key and one residual, a good step gives the slope without another trial. */
    const bool by_secant = x->size == 1 && problem->count == 1 && isfinite(down->accepted_cost) &&
                           down->tried_cost < GOOD_STEP * down->accepted_cost;
    if (by_secant)
        problem->jacobian[0] = (problem->values[0] - down->accepted_residual) /
                               (down->tried.at[0] - down->accepted.at[0]);
    down->accepted_residual = problem->values[0];
    down->accepted = down->tried;
    down->accepted_cost = down->tried_cost;
    down->rejections = 0;
    if (done || down->goal.most_steps-- == 0)
        return STOP;
    double norms[MOST_ADJUSTED], largest = 0;
    for (size_t key = 0; key < x->size; key++) {
        norms[key] = by_secant ? fabs(problem->jacobian[0])
                               : find_column(problem, &down->accepted, key, false);
        largest = fmax(largest, norms[key]);
    }
    gsl_matrix_set_zero(out);
    bool moves = false;
    /* With more keys than residuals, equal ridges choose the shortest of the steps that would do.
     */
    for (size_t key = 0; key < x->size; key++)
        moves |= give_column(down, key, norms[key],
                             RIDGE * (problem->count < x->size ? largest : norms[key]), out);
    return moves && reader_ok(&problem->work->in) ? GSL_SUCCESS : STOP;
}

static void set_position(gsl_vector *x, const tune_point *point) {
    for (size_t i = 0; i < x->size; i++)
        gsl_vector_set(x, i, point->at[i] + ORIGIN);
}

double squares_descend(squares *problem, squares_goal goal, tune_point *point) {
    descent down = {.problem = problem,
                    .goal = goal,
                    .accepted = *point,
                    .tried = *point,
                    .accepted_cost = INFINITY,
                    .tried_cost = squares_at(problem, point)};
    if (!isfinite(down.tried_cost) || down.tried_cost <= goal.enough)
        return down.tried_cost;
    const size_t keys = problem->work->plan.key_count;
    gsl_multifit_nlinear_parameters method = gsl_multifit_nlinear_default_parameters();
    method.trs = gsl_multifit_nlinear_trs_dogleg;
    method.factor_down = 4;
    gsl_multifit_nlinear_fdf functions = {.f = give_residuals,
                                          .df = give_jacobian,
                                          .n = problem->count + keys,
                                          .p = keys,
                                          .params = &down};
    gsl_multifit_nlinear_workspace *solver =
        gsl_multifit_nlinear_alloc(gsl_multifit_nlinear_trust, &method, functions.n, keys);
    if (!solver) {
        reader_adopt(&problem->work->in, NULL, FAIL_MEMORY(problem->work->in.error));
        return INFINITY;
    }
    double start[MOST_ADJUSTED];
    gsl_vector_view x = gsl_vector_view_array(start, keys);
    set_position(&x.vector, point);
    int status = gsl_multifit_nlinear_init(&x.vector, &functions, solver);
    while (status == GSL_SUCCESS) {
        status = gsl_multifit_nlinear_iterate(solver);
        set_position(gsl_multifit_nlinear_position(solver), &down.accepted);
    }
    gsl_multifit_nlinear_free(solver);
    *point = down.accepted;
    return down.accepted_cost;
}

tune_point squares_best_spread(squares *problem, size_t first, size_t count) {
    tune_point best = problem->work->start;
    double lowest = INFINITY;
    for (size_t i = first; i < first + count; i++) {
        const tune_point point = spread_point(problem->work, i);
        const double cost = squares_at(problem, &point);
        if (cost < lowest) {
            lowest = cost;
            best = point;
        }
    }
    return best;
}
