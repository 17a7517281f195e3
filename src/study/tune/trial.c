#include "study/tune/trial.h"

#include "config/override.h"

#include <stdlib.h>
#include <string.h>

enum { STARTS_TRIED = 200, HALVINGS = 24 };

#define NUDGE 1.237e-6 /* of the range: more than the halvings leave */

double point_distance(const tune_point *a, const tune_point *b) {
    double most = 0;
    for (size_t i = 0; i < MOST_ADJUSTED; i++)
        most = max_or_nan(most, fabs(a->at[i] - b->at[i]));
    return most;
}

/* A product of powers, such as a delay, then stays the same along a straight line. */
static bool moves_by_ratios(const adjusted_key *key) {
    return key->min > 0;
}

double key_value(const adjusted_key *key, double at) {
    return moves_by_ratios(key) ? key->min * pow(key->max / key->min, at)
                                : key->min + at * (key->max - key->min);
}

double key_slope(const adjusted_key *key, double at) {
    return moves_by_ratios(key) ? key_value(key, at) * log(key->max / key->min)
                                : key->max - key->min;
}

static double key_position(const adjusted_key *key, double value) {
    if (isnan(value))
        return 0.5;
    value = fmax(key->min, fmin(key->max, value));
    return moves_by_ratios(key) ? log(value / key->min) / log(key->max / key->min)
                                : (value - key->min) / (key->max - key->min);
}

setting *trial_config(const tuning *work, reader *in, arena *memory, const tune_point *point) {
    /* Loading read every file that the loop names, so this copy gains no entry. */
    source_cache sources = work->scenario->sources;
    const setting *base = work->scenario->config;
    setting *config = setting_add(memory, NULL, NULL, SETTING_GROUP, base->from);
    if (config && setting_assign(memory, config, base))
        setting_remove(config, "vary");
    for (size_t i = 0; i < work->plan.key_count && reader_has_memory(in, memory); i++) {
        const adjusted_key *key = &work->plan.keys[i];
        const setting *value = adjusted_setting(memory, key, key_value(key, point->at[i]));
        if (value)
            override_key(&sources, in, memory, config, key->key, value);
    }
    return reader_has_memory(in, memory) ? config : NULL;
}

bool trial_went_well(tuning *work, twl_status status) {
    if (status != TWL_OK && status != TWL_INVALID && status != TWL_SINGULAR && reader_ok(&work->in))
        work->in.status = FAIL(work->in.error, status, "%s", work->refusal.message);
    return status == TWL_OK && reader_ok(&work->in);
}

/* Reading a loop needs only the ends of its sweep. */
static void replace_sweep(const tuning *work, study_case *made) {
    static const char *const dropped[] = {"sweep", "limits", "fit", "measurement", "dsl"};
    for (size_t i = 0; i < COUNT_OF(dropped); i++)
        setting_remove(made->config, dropped[i]);
    const origin from = work->plan.group->from;
    setting *sweep = setting_add(&made->memory, made->config, "sweep", SETTING_GROUP, from),
            *list = setting_add(&made->memory, sweep, "frequencies", SETTING_LIST, from);
    setting_add_number(&made->memory, list, NULL, work->frequencies[0], from);
    setting_add_number(&made->memory, list, NULL, work->frequencies[work->points - 1], from);
}

bool trial_read(tuning *work, const tune_point *point, study_case *made) {
    *made = (study_case){0};
    if (!reader_ok(&work->in))
        return false;
    source_cache sources = work->scenario->sources;
    reader in = {TWL_OK, &work->refusal, &made->notes};
    made->config = trial_config(work, &in, &made->memory, point);
    if (made->config && work->frequencies)
        replace_sweep(work, made);
    if (reader_has_memory(&in, &made->memory))
        read_case(&in, &sources, made);
    if (work->frequencies) {
        made->path.frequencies = work->frequencies;
        made->path.points = work->points;
    }
    return trial_went_well(work, in.status);
}

bool trial_prepare(tuning *work, study_case *one) {
    return trial_went_well(work, loop_prepare(&one->path, work->scenario->cables,
                                              &(cable_effort){work->how.threads, &work->watch},
                                              work->how.engine, &one->memory, &one->notes,
                                              &work->refusal));
}

bool trial_solve(tuning *work, const study_case *one, size_t realisation, loop_solution *solution) {
    return trial_went_well(work, loop_solve(&one->path, realisation_key(one->seed, realisation),
                                            &work->how, NULL, solution, &work->refusal));
}

bool trial_exists(tuning *work, const tune_point *point) {
    study_case one;
    const bool exists = trial_read(work, point, &one);
    case_free(&one);
    return exists;
}

/* How many trials a search needs is not known, so the last part of the way is never used up. */
void trial_judged(tuning *work, const tune_point *point, double cost) {
    if (!reader_ok(&work->in))
        return;
    work->trials++;
    if (cost < work->best_cost) {
        work->best_cost = cost;
        work->best = *point;
    }
    const double share =
        fmin(SEARCH_SHARE, 4 * (SEARCH_SHARE - work->done)) / fmax(work->expected_trials, 8);
    work->done += share;
    if (!monitor_advance(&work->watch, share))
        trial_went_well(work, FAIL(&work->refusal, TWL_CANCELLED, "cancelled"));
}

/* Roberts's additive sequence, whose steps are the powers of the root of x^(n+1) = x + 1. Unlike
 * Sobol's first points, it gives no two keys the same value, which for lays is the worst choice. */
tune_point spread_point(const tuning *work, size_t index) {
    const size_t count = work->plan.key_count;
    double root = 2, step = 1;
    for (int i = 0; i < 60; i++)
        root = pow(1 + root, 1 / ((double)count + 1));
    tune_point point = {{0}};
    for (size_t i = 0; i < count; i++) {
        step /= root;
        point.at[i] = fmod(0.5 + step * (double)(index + 1), 1);
    }
    return point;
}

static const setting *find_key(const setting *tree, const char *key) {
    for (size_t length; tree && *key; key += length + (key[length] == '.')) {
        char part[64];
        length = strcspn(key, ".");
        format_text(part, sizeof part, "%.*s", (int)length, key);
        tree = tree->kind == SETTING_LIST ? setting_item(tree, strtoul(part, NULL, 10))
                                          : setting_get(tree, part);
    }
    return tree;
}

static void start_from_config(tuning *work) {
    study_case given;
    reader_adopt(&work->in, NULL, scenario_case(work->scenario, 0, &given, work->in.error));
    for (size_t i = 0; i < work->plan.key_count && reader_ok(&work->in); i++) {
        const adjusted_key *key = &work->plan.keys[i];
        work->start.at[i] =
            key_position(key, adjusted_value(key, find_key(given.config, key->key)));
    }
    work->draws = case_is_random(&given) ? work->plan.realisations : 1;
    case_free(&given);
}

void trial_find_start(tuning *work) {
    start_from_config(work);
    bool exists = trial_exists(work, &work->start);
    const twl_error first_refusal = work->refusal;
    for (size_t i = 0; !exists && i < STARTS_TRIED; i++) {
        work->start = spread_point(work, i);
        exists = trial_exists(work, &work->start);
    }
    if (!exists && reader_ok(&work->in))
        work->in.status =
            FAIL(work->in.error, TWL_INVALID, "%s (and tune found no values in bounds that work)",
                 first_refusal.message);
    for (size_t i = 0; i < work->plan.key_count && reader_ok(&work->in); i++)
        if (trial_is_blocked(work, &work->start, i, -1) &&
            trial_is_blocked(work, &work->start, i, 1) && reader_ok(&work->in))
            work->in.status = FAIL(work->in.error, TWL_INVALID, "%s (so tune cannot adjust %s)",
                                   work->refusal.message, work->plan.keys[i].key);
    work->best = work->start;
}

/* Key by key, so that those that are free slide along whatever stops another. */
tune_point trial_reachable(tuning *work, const tune_point *from, const tune_point *to) {
    tune_point goal = *to, reached = *from;
    for (size_t i = 0; i < work->plan.key_count; i++)
        goal.at[i] = fmax(0, fmin(1, goal.at[i]));
    if (trial_exists(work, &goal))
        return goal;
    for (size_t i = 0; i < work->plan.key_count; i++) {
        tune_point next = reached;
        double beyond = next.at[i] = goal.at[i];
        for (int halving = 0; halving < HALVINGS && reached.at[i] != beyond; halving++) {
            if (trial_exists(work, &next))
                reached = next;
            else
                beyond = next.at[i];
            next.at[i] = (reached.at[i] + beyond) / 2;
        }
    }
    return reached;
}

bool trial_is_blocked(tuning *work, const tune_point *point, size_t key, double sign) {
    tune_point next = *point;
    next.at[key] += copysign(NUDGE, sign);
    return next.at[key] < 0 || next.at[key] > 1 || !trial_exists(work, &next);
}
