/* Gauss–Newton steps, with each stretch of each path weighted by how well it can be fitted. So a
 * fixture's ripple in the reflection, or a phase that no causal line has, does not bend the loss.
 */
#include "study/extract/entry_fit.h"

#include "linalg/blas.h"
#include "study/extract/quadratic.h"

#include <string.h>

/* What is expected before the data are seen, as standard deviations. The first two are between
 * neighbouring relaxations, as shares of the amount that would explain all the loss. */
#define SKIN_STEP 0.3
#define DIELECTRIC_STEP 0.05
#define FIXTURE_SIZE 0.1

/* Equal series and shunt in a fixture are a delay, which looks like more cable. This much of it
 * costs as much as a miss of one standard deviation, so that noise does not put it there. */
#define FIXTURE_DELAY 2e-4

#define LEAST_VARIANCE 1e-10
#define LEAST_LOSS 0.01    /* nepers, for the scale of what is expected */
#define PHASE_VARIANCE 4.0 /* the least, over that of the loss */
enum { STRETCH = 24, MOST_STEPS = 20, MOST_HALVINGS = 10, COUPLING_ROUNDS = 2 };
enum { STRETCH_ROWS = 2 * PATHS * STRETCH };

_Static_assert((int)MOST_AMOUNTS <= (int)MOST_UNKNOWNS, "an entry must fit in a quadratic");

/* The two ends of each path. */
static const int ends[PATHS][2] = {{0, 0}, {1, 1}, {1, 0}, {0, 1}};

entry_fitter fitter_make(arena *memory, line_model *model) {
    entry_fitter fitter = {.model = model};
    fitter.data = ARENA_NEW(memory, entry_point, model->points);
    fitter.misses = ARENA_NEW(memory, entry_point, model->points);
    fitter.weights = ARENA_NEW(memory, entry_point, model->points);
    fitter.rows = ARENA_NEW(memory, double, (size_t)STRETCH_ROWS *(MOST_AMOUNTS + 1));
    return fitter;
}

/* Of one part of a path's misses. What they share is counted as one sample, and not as many. */
static double variance_over(const entry_point *misses, size_t count, int path, bool imaginary) {
    double sum = 0, squares = 0;
    for (size_t k = 0; k < count; k++) {
        const double miss = imaginary ? cimag(misses[k].path[path]) : creal(misses[k].path[path]);
        sum += miss;
        squares += miss * miss;
    }
    return (squares + fmax(0, sum * sum - 3 * squares)) / (double)count;
}

/* Sets a weight for the real and for the imaginary part of each of the first `count` misses. */
static void weigh_path(const entry_fitter *fitter, int path, size_t count, bool polar) {
    const size_t stretches = max_size(1, count / STRETCH);
    const double least = fitter->noise * fitter->noise / 4 + LEAST_VARIANCE;
    double typical[2] = {0, 0}; /* the geometric mean, so that no stretch takes over */
    for (int pass = 0; pass < 2; pass++)
        for (size_t i = 0; i < stretches; i++) {
            const size_t from = i * count / stretches, to = (i + 1) * count / stretches;
            double variance[2];
            for (int part = 0; part < 2; part++) {
                variance[part] =
                    fmax(least, variance_over(fitter->misses + from, to - from, path, part));
                if (pass)
                    variance[part] = (variance[part] + exp(typical[part])) / 2;
                else
                    typical[part] += log(variance[part]) / (double)stretches;
            }
            if (polar)
                variance[1] = fmax(variance[1], PHASE_VARIANCE * variance[0]);
            else
                variance[0] = variance[1] = (variance[0] + variance[1]) / 2;
            const cplx weight = CMPLX(1 / sqrt(variance[0]), 1 / sqrt(variance[1]));
            for (size_t k = from; k < to; k++)
                fitter->weights[k].path[path] = weight;
        }
    for (size_t k = count; k < fitter->model->points; k++)
        fitter->weights[k].path[path] = 0;
}

static cplx weighted(cplx weight, cplx value) {
    return CMPLX(creal(weight) * creal(value), cimag(weight) * cimag(value));
}

/* The curvature of what is expected: small fixtures, and amounts that change slowly. */
static void expect(const foster_basis *basis, double skin, double dielectric, quadratic *prior) {
    const int n = basis->terms + FIXTURE_TERMS;
    *prior = (quadratic){.n = n};
    for (int i = 0; i < n; i++) {
        const bool series = i < basis->capacitance,
                   reactive = i == INDUCTANCE_TERM || i == basis->capacitance;
        const double size = i >= basis->terms ? FIXTURE_SIZE
                            : reactive        ? 1e6
                            : series          ? 3 * skin
                                              : dielectric;
        prior->curvature[i * n + i] += 1 / (size * size);
        const int first = series ? FIRST_SKIN_TERM : basis->capacitance + 1;
        if (i <= first || i >= basis->terms)
            continue;
        const double tie = pow(series ? SKIN_STEP * skin : DIELECTRIC_STEP * dielectric, -2);
        prior->curvature[i * n + i] += tie;
        prior->curvature[(i - 1) * n + i - 1] += tie;
        prior->curvature[i * n + i - 1] = prior->curvature[(i - 1) * n + i] = -tie;
    }
}

/* An error in ln S times the measured |S| is an error in S, whose noise is the same everywhere. */
static double level_at(const entry_fitter *fitter, size_t point) {
    return exp(creal(fitter->data[point].path[TRANSMISSION]));
}

/* The cost as a quadratic in the new amounts. For a mode, `other` is `one`. */
static void linearise(const entry_fitter *fitter, const line_entry *entry, const fitted_mode *one,
                      const fitted_mode *other, const quadratic *prior, quadratic *cost) {
    const int n = prior->n, width = n + 1, paths = one == other ? SECOND_TRANSMISSION : PATHS;
    double sums[(MOST_AMOUNTS + 1) * (MOST_AMOUNTS + 1)] = {0};
    for (size_t first = 0; first < fitter->model->points; first += STRETCH) {
        int rows = 0;
        for (size_t k = first; k < min_size(first + STRETCH, fitter->model->points); k++)
            for (int path = 0; path < paths; path++) {
                const cplx weight = fitter->weights[k].path[path];
                if (weight == 0)
                    continue;
                const mode_waves *waves = one->waves + k;
                const cplx scale = one == other && path == TRANSMISSION
                                       ? level_at(fitter, k) / (waves->mismatch * waves->passed)
                                       : 1;
                cplx slopes[MOST_AMOUNTS + 1];
                waves_slopes(fitter->model, k, waves, ends[path][0], other->waves + k,
                             ends[path][1], scale, slopes);
                slopes[n] = fitter->misses[k].path[path];
                double *row = fitter->rows + rows * width;
                for (int i = 0; i < width; i++) {
                    row[i] = creal(weight) * creal(slopes[i]);
                    row[width + i] = cimag(weight) * cimag(slopes[i]);
                }
                rows += 2;
            }
        cblas_dgemm(CblasRowMajor, CblasTrans, CblasNoTrans, width, width, rows, 1, fitter->rows,
                    width, fitter->rows, width, 1, sums, width);
    }
    *cost = *prior;
    for (int i = 0; i < n; i++) {
        cost->slope[i] = sums[i * width + n];
        for (int j = 0; j < n; j++) {
            cost->curvature[i * n + j] += sums[i * width + j];
            cost->slope[i] += sums[i * width + j] * entry->amounts[j];
        }
    }
}

static void find_misses(const entry_fitter *fitter, const line_entry *entry, fitted_mode *mode) {
    for (size_t k = 0; k < fitter->model->points; k++) {
        const mode_waves *waves = mode->waves + k;
        const cplx *data = fitter->data[k].path;
        cplx *misses = fitter->misses[k].path;
        mode->waves[k] = waves_of_mode(fitter->model, entry, k);
        for (int end = 0; end < 2; end++)
            misses[end] = data[end] - waves_s(waves, end, end);
        const cplx mismatch = CMPLX(log(power_of(waves->mismatch)) / 2, carg(waves->mismatch));
        misses[TRANSMISSION] =
            k < mode->clear ? level_at(fitter, k) * (data[TRANSMISSION] + waves->gamma - mismatch)
                            : 0;
    }
}

/* The smaller of an end's two amounts, the series one if they are equal. */
static int delaying_term(const entry_fitter *fitter, const line_entry *entry, int end) {
    const int series = fitter->model->basis.terms + 2 * end;
    return series + (entry->amounts[series] > entry->amounts[series + 1]);
}

static double mode_cost(const entry_fitter *fitter, const line_entry *entry,
                        const quadratic *prior) {
    const double *fixtures = entry->amounts + fitter->model->basis.terms;
    double cost = (fmin(fixtures[0], fixtures[1]) + fmin(fixtures[2], fixtures[3])) / FIXTURE_DELAY;
    for (size_t k = 0; k < fitter->model->points; k++)
        for (int path = 0; path <= TRANSMISSION; path++)
            cost += power_of(weighted(fitter->weights[k].path[path], fitter->misses[k].path[path]));
    for (int i = 0; i < prior->n; i++)
        for (int j = 0; j < prior->n; j++)
            cost += entry->amounts[i] * prior->curvature[i * prior->n + j] * entry->amounts[j];
    return cost;
}

void start_mode(const entry_fitter *fitter, line_entry *entry, fitted_mode *mode) {
    const foster_basis *basis = &fitter->model->basis;
    const size_t from = mode->clear / 2, count = mode->clear - from;
    cplx gamma = 0;
    double x = 0;
    for (size_t k = from; k < mode->clear; k++) {
        gamma -= fitter->data[k].path[TRANSMISSION] / (double)count;
        x += fitter->model->frequencies[k] / basis->top / (double)count;
    }
    const double loss = fmax(LEAST_LOSS, creal(gamma));
    mode->skin = 2 * loss / sqrt(x / 2);
    mode->dielectric = 2 * loss / x;
    entry->amounts[INDUCTANCE_TERM] = entry->amounts[basis->capacitance] =
        fmax(cimag(gamma) - loss, fabs(cimag(gamma)) / 4 + 1e-6) / x;
    for (int i = FIRST_SKIN_TERM; i < basis->capacitance; i++)
        entry->amounts[i] = mode->skin;
}

void fit_mode(const entry_fitter *fitter, line_entry *entry, fitted_mode *mode) {
    quadratic prior, cost;
    expect(&fitter->model->basis, mode->skin, mode->dielectric, &prior);
    find_misses(fitter, entry, mode);
    for (int step = 0; step < MOST_STEPS; step++) {
        for (int path = 0; path <= TRANSMISSION; path++)
            weigh_path(fitter, path, path == TRANSMISSION ? mode->clear : fitter->model->points,
                       path == TRANSMISSION);
        const double before = mode_cost(fitter, entry, &prior);
        linearise(fitter, entry, mode, mode, &prior, &cost);
        for (int end = 0; end < 2; end++)
            cost.slope[delaying_term(fitter, entry, end)] -= 1 / (2 * FIXTURE_DELAY);
        line_entry trial = *entry;
        if (!quadratic_least_non_negative(&cost, trial.amounts))
            return;
        double after = INFINITY;
        for (int halvings = 0; halvings < MOST_HALVINGS && !(after <= before); halvings++) {
            for (int i = 0; halvings && i < prior.n; i++)
                trial.amounts[i] = (trial.amounts[i] + entry->amounts[i]) / 2;
            find_misses(fitter, &trial, mode);
            after = mode_cost(fitter, &trial, &prior);
        }
        if (!(after <= before)) {
            find_misses(fitter, entry, mode);
            return;
        }
        *entry = trial;
        if (before - after < 1 + 1e-3 * before)
            return;
    }
}

/* Takes from the misses what a change of the amounts explains, to first order. */
static void explain(const entry_fitter *fitter, const line_entry *old, const line_entry *moved,
                    const fitted_mode *one, const fitted_mode *other) {
    for (size_t k = 0; k < fitter->model->points; k++)
        for (int path = 0; path < PATHS; path++) {
            cplx slopes[MOST_AMOUNTS];
            waves_slopes(fitter->model, k, one->waves + k, ends[path][0], other->waves + k,
                         ends[path][1], 1, slopes);
            for (int i = 0; i < fitter->model->basis.terms + FIXTURE_TERMS; i++)
                fitter->misses[k].path[path] -= slopes[i] * (moved->amounts[i] - old->amounts[i]);
        }
}

void fit_coupling(const entry_fitter *fitter, line_entry *entry, const fitted_mode *one,
                  const fitted_mode *other) {
    quadratic prior, cost;
    expect(&fitter->model->basis, SKIN_STEP * sqrt(one->skin * other->skin),
           SKIN_STEP * sqrt(one->dielectric * other->dielectric), &prior);
    memcpy(fitter->misses, fitter->data, fitter->model->points * sizeof(entry_point));
    for (int round = 1; round <= COUPLING_ROUNDS; round++) {
        for (int path = 0; path < PATHS; path++)
            weigh_path(fitter, path, fitter->model->points, false);
        linearise(fitter, entry, one, other, &prior, &cost);
        line_entry moved = *entry;
        if (!quadratic_least(&cost, moved.amounts))
            return;
        if (round < COUPLING_ROUNDS)
            explain(fitter, entry, &moved, one, other);
        *entry = moved;
    }
}
