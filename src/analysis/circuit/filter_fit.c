#include "analysis/circuit/filter_fit.h"

#include "linalg/blas.h"

#include <string.h>

#define RIDGE 3e-4       /* the cost of a gain of 1, which keeps gains from cancelling each other */
#define OUT_OF_BAND 0.02 /* the weight above `stop`, where a filter need only stay tame */
#define COARSE_STEP 0.16 /* between samples, in nepers of frequency */
enum { MOST_REALS = 64, MOST_UNKNOWNS = MOST_DELAYS * MOST_STATES, WORK = 64 * MOST_UNKNOWNS };

/* One entry of a matrix: its samples, and the room to fit them. */
typedef struct {
    const fit_target *target;
    cplx *values;
    double *weights, dc;
    double *matrix, *side, *work;
} entry;

/* The entry as Σ delay·Σ gain·state, plus its DC value at the first delay. */
typedef struct {
    int count;
    double delay[MOST_DELAYS], gain[MOST_DELAYS][MOST_STATES];
    double error; /* the largest, weighted */
} entry_fit;

static pole_set place_poles(double from, double to, double per_decade) {
    pole_set poles = {.reals = (int)fmin(MOST_REALS, fmax(2, per_decade * log10(to / from) + 2))};
    for (int k = 0; k < poles.reals; k++)
        poles.pole[k] = from * pow(to / from, (double)k / (poles.reals - 1));
    return poles;
}

/* What each unknown adds at one frequency. Returns what the DC value adds. */
static cplx fill_row(const entry *of, const pole_set *poles, const entry_fit *fit, double omega,
                     cplx *row) {
    cplx states[MOST_STATES];
    pole_responses(poles, omega, states);
    const cplx first = turn_by(-omega * fit->delay[0]);
    for (int d = 0; d < fit->count; d++) {
        const cplx delay = turn_by(-omega * fit->delay[d]);
        for (int k = 0; k < pole_states(poles); k++)
            *row++ = times(delay, states[k]);
    }
    return first * of->dc;
}

static void solve(const entry *of, const pole_set *poles, entry_fit *fit) {
    const fit_target *target = of->target;
    const size_t states = (size_t)pole_states(poles), unknowns = (size_t)fit->count * states,
                 count = (size_t)target->count, rows = 2 * count + unknowns;
    cplx row[MOST_UNKNOWNS];
    memset(of->matrix, 0, rows * unknowns * sizeof(double));
    memset(of->side, 0, rows * sizeof(double));
    for (size_t p = 0; p < count; p++) {
        const cplx rest = of->values[p] - fill_row(of, poles, fit, target->samples[p].omega, row);
        of->side[2 * p] = of->weights[p] * creal(rest);
        of->side[2 * p + 1] = of->weights[p] * cimag(rest);
        for (size_t k = 0; k < unknowns; k++) {
            of->matrix[k * rows + 2 * p] = of->weights[p] * creal(row[k]);
            of->matrix[k * rows + 2 * p + 1] = of->weights[p] * cimag(row[k]);
        }
    }
    for (size_t k = 0; k < unknowns; k++)
        of->matrix[k * rows + 2 * count + k] = RIDGE;
    fit->error = LAPACKE_dgels_work(LAPACK_COL_MAJOR, 'N', (int)rows, (int)unknowns, 1, of->matrix,
                                    (int)rows, of->side, (int)rows, of->work, WORK)
                     ? NAN
                     : 0;
    for (size_t d = 0; d < (size_t)fit->count; d++)
        memcpy(fit->gain[d], of->side + d * states, states * sizeof(double));
    for (size_t p = 0; p < count && target->samples[p].omega <= target->stop; p++) {
        cplx rest = of->values[p] - fill_row(of, poles, fit, target->samples[p].omega, row);
        for (size_t k = 0; k < unknowns; k++)
            rest -= of->side[k] * row[k];
        fit->error = max_or_nan(fit->error, of->weights[p] * cabs(rest));
    }
}

/* Fits with one delay, and with no states at all if the DC value serves within `tolerance`. */
static entry_fit fit_entry(const entry *of, const pole_set *poles, double delay, double tolerance) {
    entry_fit fit = {.count = 1, .delay = {delay}};
    for (int p = 0; p < of->target->count && of->target->samples[p].omega <= of->target->stop; p++)
        fit.error = max_or_nan(
            fit.error,
            of->weights[p] *
                cabs(of->values[p] - of->dc * turn_by(-of->target->samples[p].omega * delay)));
    if (!(fit.error <= tolerance))
        solve(of, poles, &fit);
    return fit;
}

static filter_bank *bank_for(filter *of, int input, const pole_set *poles, double delay) {
    filter_bank *bank = of->banks[input], *end = bank + of->count[input];
    while (bank < end && bank->delay != delay)
        bank++;
    if (bank == end) {
        of->count[input]++;
        *bank = (filter_bank){.delay = delay, .poles = *poles};
    }
    return bank;
}

static void store(filter *into, int i, int j, const pole_set *poles, const entry_fit *fit,
                  double dc) {
    for (int d = 0; d < fit->count; d++) {
        filter_bank *bank = bank_for(into, j, poles, fit->delay[d]);
        bank->direct[i] = d ? 0 : dc;
        memcpy(bank->gain[i], fit->gain[d], sizeof bank->gain[i]);
    }
}

static void fit_admittance(entry *of, int i, int j, const pole_set *poles, double tolerance,
                           filter *into) {
    const fit_target *target = of->target;
    for (int p = 0; p < target->count; p++) {
        const square *y = &target->samples[p].admittance;
        of->values[p] = y->at[i][j];
        /* Each decade counts alike, however densely it is sampled. */
        const double omega = target->samples[p].omega,
                     step = fabs(log(omega / target->samples[p ? p - 1 : 1].omega));
        of->weights[p] = (omega > target->stop ? OUT_OF_BAND : 1) * sqrt(step / COARSE_STEP) /
                         sqrt(cabs(y->at[i][i] * y->at[j][j]));
    }
    of->dc = creal(target->dc.admittance.at[i][j]);
    if (fabs(of->dc) * of->weights[0] < 1e-9)
        of->dc = 0;
    const entry_fit fit = fit_entry(of, poles, 0, i == j ? 1e-9 : tolerance);
    store(into, i, j, poles, &fit, of->dc);
}

/* Errors count against the wave that arrives. While the line is short they count against 1 − H,
 * which holds its resistance and capacitance. */
static void take_propagation(entry *of, int i, int j) {
    const fit_target *target = of->target;
    for (int p = 0; p < target->count; p++) {
        const wave_sample *at = &target->samples[p];
        const double size = square_column_length(&at->propagation, j);
        double scale = fmax(size, LEAST_TRANSFER);
        if (at->omega * target->delay[j] < 1)
            scale = fmin(scale, fmax(0.1, cabs(1 - at->propagation.at[j][j])));
        of->values[p] = at->propagation.at[i][j];
        of->weights[p] = at->omega > target->stop ? OUT_OF_BAND / fmax(1 - size, 0.1) : 1 / scale;
    }
    of->dc = creal(target->dc.propagation.at[i][j]);
}

/* Tries delays from the mode's phase delay down, but never below that of light. */
static double choose_delay(entry *of, int j, const pole_set *poles) {
    static const double cycles[] = {0,   0.002, 0.006, 0.015, 0.03, 0.06, 0.1, 0.15, 0.22, 0.3, 0.4,
                                    0.5, 0.65,  0.8,   1,     1.25, 1.5,  2,   2.5,  3,    4,   6};
    const fit_target *target = of->target;
    const double least = fmin(target->light, target->delay[j]);
    double best = target->delay[j], error = INFINITY;
    take_propagation(of, j, j);
    for (size_t k = 0; k < COUNT_OF(cycles) && error > 1e-9; k++) {
        const double delay = fmax(least, target->delay[j] - 2 * PI * cycles[k] / target->top[j]);
        const double found = fit_entry(of, poles, delay, 1e-9).error;
        if (found < 0.9 * error) {
            best = delay;
            error = found;
        }
        if (delay == least)
            break;
    }
    return best;
}

/* A wave that changes mode on its way arrives between the modes' delays. So an entry takes other
 * modes' delays, the most useful first, for as long as it needs them and they help. */
static void fit_propagation(entry *of, int i, int j, const pole_set *poles, const double *delays,
                            double tolerance, filter *into) {
    take_propagation(of, i, j);
    entry_fit best = fit_entry(of, poles, delays[j], i == j ? 1e-9 : tolerance);
    for (int count = 1; count < MOST_DELAYS && best.count == count && best.error > 2 * tolerance;
         count++) {
        const entry_fit start = best;
        for (int m = 0; m < of->target->to_modes.n && best.error > 2 * tolerance; m++) {
            const double delay = delays[(i + m) % of->target->to_modes.n];
            if (delay == start.delay[0] || delay == start.delay[count - 1])
                continue;
            entry_fit trial = start;
            trial.delay[trial.count++] = delay;
            solve(of, poles, &trial);
            if (trial.error < fmin(best.error, 0.6 * start.error))
                best = trial;
        }
    }
    store(into, i, j, poles, &best, of->dc);
}

/* dc·corner/(s + corner), where the corner is the first pole. */
static void set_end(filter *into, const square *dc, const pole_set *poles) {
    const double noise = 1e-13 * square_norm(*dc);
    for (int j = 0; j < dc->n; j++) {
        filter_bank *bank = bank_for(into, j, poles, 0);
        for (int i = 0; i < dc->n; i++) {
            bank->direct[i] = cabs(dc->at[i][j]) > noise ? creal(dc->at[i][j]) : 0;
            bank->gain[i][0] = -bank->direct[i];
        }
    }
}

twl_status filter_fit(const fit_target *target, fit_effort effort, line_circuit *circuit,
                      twl_error *error) {
    const int n = target->to_modes.n;
    const size_t count = (size_t)target->count, rows = 2 * count + MOST_UNKNOWNS;
    arena memory = {0};
    entry of = {.target = target,
                .values = ARENA_NEW(&memory, cplx, count),
                .weights = ARENA_NEW(&memory, double, count),
                .matrix = ARENA_NEW(&memory, double, rows *MOST_UNKNOWNS),
                .side = ARENA_NEW(&memory, double, rows),
                .work = ARENA_NEW(&memory, double, WORK)};
    if (memory.failed) {
        arena_free(&memory);
        return FAIL_MEMORY(error);
    }
    memset(circuit, 0, sizeof *circuit);
    circuit->to_modes = target->to_modes;
    const pole_set plain = place_poles(target->corner, 10 * target->stop, effort.per_decade);
    set_end(&circuit->series, &target->series, &plain);
    set_end(&circuit->shunt, &target->shunt, &plain);

    pole_set poles[MOST_ROWS];
    double delays[MOST_ROWS];
    for (int j = 0; j < n; j++) {
        poles[j] = place_poles(target->corner, 10 * target->top[j], effort.per_decade);
        poles[j].rings = effort.rings;
        poles[j].damping = 1.3 * target->top[j] / fmax(1, effort.rings);
        for (int k = 0; k < effort.rings; k++)
            poles[j].ring[k] = (k + 0.5) * poles[j].damping;
        delays[j] = choose_delay(&of, j, &poles[j]);
    }
    for (int j = 0; j < n; j++)
        for (int i = 0; i < n; i++) {
            fit_admittance(&of, i, j, &plain, effort.tolerance, &circuit->admittance);
            fit_propagation(&of, i, j, &poles[j], delays, effort.tolerance, &circuit->propagation);
        }
    arena_free(&memory);
    return TWL_OK;
}
