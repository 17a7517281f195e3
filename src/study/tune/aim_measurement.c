/* Matching a measurement's differential S.
 *
 * A fit of S itself has a minimum for every whole turn of phase. So it comes last, after stages
 * that have only one nearby: either S over a band that widens from the lowest frequencies, or the
 * outline of S, which has the delay and needs no low ones. */
#include "base/text.h"
#include "study/tune/outline.h"
#include "study/tune/uncertainty.h"

#include <string.h>

enum { GROWTH = 4, SCREENED_POINTS = 3, SPREAD_PER_KEY = 8, ROUGH_STEPS = 12 };

/* Shares of the measurement's power in the residuals. */
#define IN_REACH 0.03 /* GROWTH times this phase error is still well within half a turn */
#define EXPLAINED 0.1
#define MISMATCHED 0.25
#define EXACT 1e-16

#define LOOSE_DELAY 30 /* turns across the band that count as much as a neper */
#define OUTLINE_MET 1e-6

#define GENTLE 2e-3    /* of S: the change that a difference aims for */
#define NOISE_LIKE 0.3 /* the most correlation between neighbouring frequencies' residuals */

typedef struct {
    tuning *work;
    squares problem;
    size_t points, pairs, entries; /* the last of S at one frequency */
    cplx *measured, *simulated;
    tune_point simulated_at;
    bool has_simulation;
    double power; /* of all of the measurement */

    size_t band;       /* the lowest points, to which a stage fits S */
    double delay_unit; /* s; for a stage that fits the outline */
} matching;

static bool add_simulation(matching *match, const study_case *one, size_t draw) {
    loop_solution solution;
    const bool solved = trial_solve(match->work, one, draw, &solution);
    for (size_t i = 0; solved && i < match->points * match->entries; i++)
        match->simulated[i] += solution.pairs->s[i] / (double)match->work->draws;
    solution_free(&solution);
    return solved;
}

static double misfit(const matching *match) {
    double sum = 0;
    for (size_t i = 0; i < match->points * match->entries; i++)
        sum += power_of(match->simulated[i] - match->measured[i]);
    return sum;
}

static bool simulate(matching *match, const tune_point *point) {
    tuning *work = match->work;
    if (match->has_simulation && point_distance(point, &match->simulated_at) == 0)
        return reader_ok(&work->in);
    memset(match->simulated, 0, match->points * match->entries * sizeof(cplx));
    study_case one;
    bool solved = trial_read(work, point, &one) && trial_prepare(work, &one);
    for (size_t draw = 0; solved && draw < work->draws; draw++)
        solved = add_simulation(match, &one, draw);
    case_free(&one);
    match->has_simulation = solved;
    match->simulated_at = *point;
    trial_judged(work, point, solved ? misfit(match) : INFINITY);
    return solved;
}

static bool band_residuals(void *context, const tune_point *point, double *values) {
    matching *match = context;
    if (!simulate(match, point))
        return false;
    for (size_t i = 0; i < match->band * match->entries; i++) {
        values[2 * i] = creal(match->simulated[i] - match->measured[i]);
        values[2 * i + 1] = cimag(match->simulated[i] - match->measured[i]);
    }
    return true;
}

static bool outline_residuals(void *context, const tune_point *point, double *values) {
    matching *match = context;
    if (!simulate(match, point))
        return false;
    outline_differences(&(two_sweeps){match->points, match->pairs, match->work->frequencies,
                                      match->measured, match->simulated},
                        match->delay_unit, values);
    return true;
}

/* Returns the power of the measurement in that band. */
static double set_band(matching *match, size_t band) {
    double power = 0;
    for (size_t i = 0; i < band * match->entries; i++)
        power += power_of(match->measured[i]);
    match->band = band;
    match->problem.residuals = band_residuals;
    match->problem.count = 2 * band * match->entries;
    match->problem.gentle = GENTLE * sqrt(power);
    return power;
}

static void widen_band(matching *match, tune_point *point) {
    const double *f = match->work->frequencies;
    for (size_t band = 1; band < match->points;) {
        const squares_goal goal = {IN_REACH * set_band(match, band), 0.01, ROUGH_STEPS};
        squares_descend(&match->problem, goal, point);
        const double reach = GROWTH * f[band - 1];
        for (band++; band < match->points && f[band] <= reach;)
            band++;
    }
}

/* At first the delay counts lightly, so that the keys move freely along the curve on which it stays
 * the same. Then it counts in turns at the highest frequency, and so picks the turn. */
static void fit_outline(matching *match, tune_point *point) {
    const double *f = match->work->frequencies, highest = f[match->points - 1];
    if (match->points < 2)
        return;
    match->problem.residuals = outline_residuals;
    match->problem.count = OUTLINE_PER_PAIR * match->pairs;
    match->problem.gentle = INFINITY;
    for (int pass = 0; pass < 2; pass++) {
        match->delay_unit = pass ? 1 / highest : LOOSE_DELAY / (highest - f[0]);
        squares_descend(&match->problem, (squares_goal){OUTLINE_MET, 0.01, ROUGH_STEPS}, point);
    }
}

/* To a hundredth of one residual's variance, which is a tenth of the keys' uncertainty. */
static void fit_finely(matching *match, tune_point *point) {
    set_band(match, match->points);
    const squares_goal goal = {EXACT * match->power, 0.01 / (double)match->problem.count, 40};
    squares_descend(&match->problem, goal, point);
}

/* Of the residuals at neighbouring frequencies, for the last simulation. */
static double correlation(const matching *match) {
    const cplx *s = match->simulated, *m = match->measured;
    cplx sum = 0;
    for (size_t i = match->entries; i < match->points * match->entries; i++)
        sum += (s[i] - m[i]) * conj(s[i - match->entries] - m[i - match->entries]);
    return misfit(match) > 0 ? cabs(sum) / misfit(match) : 0;
}

/* Whether no other start could do better. A search that has failed is over too. */
static bool is_explained(matching *match) {
    const tune_point best = match->work->best;
    if (!simulate(match, &best))
        return !reader_ok(&match->work->in);
    const double share = misfit(match) / match->power;
    return share < sqrt(EXACT) || (share < EXPLAINED && correlation(match) < NOISE_LIKE);
}

static void search(matching *match) {
    tuning *work = match->work;
    const double *f = work->frequencies;
    const bool starts_low = match->points > 1 && f[0] < 0.01 * f[match->points - 1];
    for (int attempt = 0; attempt < 4 && !is_explained(match); attempt++) {
        const bool by_band = starts_low == (attempt % 2 == 0);
        tune_point point = attempt < 2 ? work->start : work->best;
        if (attempt >= 2 && by_band) {
            set_band(match, min_size(SCREENED_POINTS, match->points));
            point = squares_best_spread(&match->problem, 0, SPREAD_PER_KEY * work->plan.key_count);
        }
        (by_band ? widen_band : fit_outline)(match, &point);
        fit_finely(match, &point);
    }
    tune_point point = work->best;
    fit_finely(match, &point);
}

/* The file's own frequencies within the sweep's band, since interpolating would smooth its noise.
 */
static void choose_band(matching *match, const study_case *one) {
    const twl_network *file = one->measurement->file;
    const loop *path = &one->path;
    const double lowest = path->frequencies[0] * (1 - 1e-9),
                 highest = path->frequencies[path->points - 1] * (1 + 1e-9);
    tuning *work = match->work;
    double *kept = ARENA_NEW(&work->memory, double, file->points);
    for (size_t k = 0; kept && k < file->points; k++) {
        const double f = file->frequencies[k];
        if (f >= lowest && f <= highest && (!match->points || f > kept[match->points - 1]))
            kept[match->points++] = f;
    }
    match->pairs = (size_t)path->layout.pairs;
    match->entries = 4 * match->pairs * match->pairs;
    if (reader_has_memory(&work->in, &work->memory) &&
        2 * match->points * match->entries <= work->plan.key_count)
        reader_fail(
            &work->in, setting_get(one->config, "measurement"),
            "only %zu of its frequencies lie in the sweep's band, too few to fit; widen the "
            "sweep, or leave it out",
            match->points);
    work->frequencies = kept;
    work->points = match->points;
}

static void take_measurement(matching *match, const study_case *one) {
    tuning *work = match->work;
    const size_t size = match->points * match->entries;
    match->measured = ARENA_NEW(&work->memory, cplx, size);
    match->simulated = ARENA_NEW(&work->memory, cplx, size);
    if (!reader_has_memory(&work->in, &work->memory))
        return;
    note_list left_to_the_run = {0};
    loop_solution solution;
    reader_adopt(&work->in, NULL,
                 measurement_solve(one->measurement, &one->path, work->points, work->frequencies,
                                   &left_to_the_run, &solution, work->in.error));
    if (reader_ok(&work->in))
        memcpy(match->measured, solution.pairs->s, size * sizeof(cplx));
    solution_free(&solution);
    notes_free(&left_to_the_run);
}

static bool open_matching(matching *match) {
    tuning *work = match->work;
    for (size_t i = 0; i < work->plan.key_count; i++)
        if (!text_after(work->plan.keys[i].key, "loop."))
            reader_fail(&work->in, setting_item(setting_get(work->plan.group, "adjust"), i),
                        "the measurement is put between the same terminations as the loop, so it "
                        "says nothing of %s; leave that out",
                        work->plan.keys[i].key);
    study_case one;
    if (trial_read(work, &work->start, &one)) {
        choose_band(match, &one);
        take_measurement(match, &one);
    }
    case_free(&one);
    if (!reader_ok(&work->in))
        return false;
    match->problem = (squares){.work = work, .context = match};
    match->power = set_band(match, match->points);
    return squares_open(&match->problem);
}

/* Residuals that follow each other are fewer in effect, as in a first-order autoregression. What
 * chance alone would give is not counted. */
static double note_misfit(const matching *match, tune_findings *found) {
    const double size = (double)(match->points * match->entries),
                 share = misfit(match) / match->power, likeness = correlation(match),
                 beyond_chance = fmax(0, likeness - 2 / sqrt(size)),
                 widening = fmin((1 + likeness) / (1 - likeness), (double)match->points);
    const place where = place_of(match->work->plan.group->from);
    found->residual = sqrt(misfit(match) / size);
    found->signal = sqrt(match->power / size);
    found->missed = !(share < MISMATCHED);
    if (found->missed)
        notes_add(&found->notes,
                  "%s: the measurement is out of reach: the best loop in bounds differs from it by "
                  "%.0f%%; check its ports, widen the bounds, or adjust another key",
                  where.text, 100 * sqrt(share));
    else if (beyond_chance > NOISE_LIKE && share > sqrt(EXACT))
        notes_add(&found->notes,
                  "%s: what is left of the measurement (%.2g rms in S) is not noise, so the loop "
                  "lacks something that was measured; the uncertainties are widened %.1f times for "
                  "it, and may still be too small",
                  where.text, found->residual, sqrt(widening));
    return beyond_chance > 0 ? widening : 1;
}

void aim_at_measurement(tuning *work, tune_findings *found) {
    matching match = {.work = work};
    if (!open_matching(&match))
        return;
    work->expected_trials = 25 * ((double)work->plan.key_count + 1);
    search(&match);
    const tune_point best = work->best;
    if (!simulate(&match, &best))
        return;
    const double widening = note_misfit(&match, found);
    const bool linear = squares_linearise(&match.problem, &best, true);
    work->best = best;
    if (linear)
        find_uncertainties(&match.problem, 2 * match.entries, widening, "the measurement", found);
}
