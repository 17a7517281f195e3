/* Each natural mode is fitted as a line of its own. What coupling is left between them is fitted to
 * first order; the coupled model's exact S then shows what is still missed, and both are repeated.
 */
#include "study/extract/line_fit.h"

#include "base/number.h"
#include "linalg/spectrum.h"
#include "study/extract/entry_fit.h"
#include "study/extract/natural_modes.h"
#include "study/extract/phase_track.h"

#include <gsl/gsl_statistics_double.h>
#include <string.h>

#define UNIFORM_WITHIN 0.05 /* rms, of an entry of S, beyond the noise */
#define ABOVE_NOISE 30.0    /* a transmission must be, for its residual in dB to mean anything */
#define WORTH_A_PASS 0.9    /* of the squared residual before it */
#define PASSIVE_GUARD (1 + 1e-7) /* keeps a lossless mode passive through round-off */
enum { MOST_PASSES = 8 };

typedef struct {
    line_fit *fit;
    const char *name;
    entry_fitter fitter;
    fitted_mode *modes;
    cplx *measured, *modelled, *through;
    double *lags; /* of each mode at each point */
} fit_work;

/* Between end `a` of mode i and end `b` of mode j, as the mean of both directions. */
static cplx between(const line_model *model, const cplx *s, size_t point, int i, int a, int j,
                    int b) {
    const int ports = 2 * model->n, one = a * model->n + i, other = b * model->n + j;
    s += point * (size_t)(ports * ports);
    return (s[one * ports + other] + s[other * ports + one]) / 2;
}

/* A cable is reciprocal, so what differs between the two directions is noise. The median over parts
 * of the sweep passes over one that was measured badly. */
static double noise_of(const line_model *model, const cplx *s) {
    enum { PARTS = 7 };
    const int ports = 2 * model->n;
    double sums[PARTS] = {0};
    for (size_t k = 0; k < model->points; k++, s += ports * ports)
        for (int i = 0; i < ports; i++)
            for (int j = 0; j < i; j++)
                sums[k * PARTS / model->points] += power_of(s[i * ports + j] - s[j * ports + i]);
    return sqrt(gsl_stats_median(sums, 1, PARTS) * PARTS / (double)model->points /
                (ports * (ports - 1)));
}

/* With `coupled`, what the other modes add to this one's paths is taken out first. */
static void load_mode(const fit_work *work, int i, bool coupled) {
    const line_model *model = &work->fit->model;
    for (size_t k = 0; k < model->points; k++) {
        cplx *path = work->fitter.data[k].path;
        for (int which = 0; which <= TRANSMISSION; which++) {
            const int a = which > NEAR_REFLECTION, b = which == FAR_REFLECTION;
            path[which] = between(model, work->measured, k, i, a, i, b);
            if (coupled)
                path[which] -= between(model, work->modelled, k, i, a, i, b) -
                               waves_s(work->modes[i].waves + k, a, b);
        }
        const double lag = work->lags[(size_t)i * model->points + k];
        path[TRANSMISSION] = CMPLX(log(power_of(path[TRANSMISSION])) / 2,
                                   remainder(carg(path[TRANSMISSION]) + lag, 2 * PI) - lag);
    }
}

static twl_status start_modes(const fit_work *work, twl_error *error) {
    line_fit *fit = work->fit;
    const line_model *model = &fit->model;
    const double *f = model->frequencies, light = fit->length / LIGHT_SPEED;
    for (int i = 0; i < model->n; i++) {
        double *lag = work->lags + (size_t)i * model->points;
        for (size_t k = 0; k < model->points; k++)
            work->through[k] = between(model, work->measured, k, i, 1, i, 0);
        const phase_track track = track_phase(model->points, f, work->through, light, lag);
        if (!track.clear)
            return FAIL(error, TWL_INVALID,
                        "%s: no signal can be followed from end to end over its first %d "
                        "frequencies; check the near and far ports, or measure with a finer step",
                        work->name, FEWEST_POINTS);
        if (track.inverted)
            return FAIL(error, TWL_INVALID,
                        "%s: one of its modes arrives inverted; check the order of the far ports",
                        work->name);
        const double top = f[track.clear - 1], delay = lag[track.clear - 1] / (2 * PI * top);
        if (delay < 0.9 * light)
            return FAIL(error, TWL_INVALID,
                        "%s: its delay is %s, but light takes %s over %s; check the length and the "
                        "ports, or measure with a finer step",
                        work->name, si_rounded(delay, "s").text, si_rounded(light, "s").text,
                        si_label(fit->length, "m").text);
        fit->coarse |= track.coarse;
        fit->clear_to = fmin(fit->clear_to, top);
        work->modes[i].clear = track.clear;
        load_mode(work, i, false);
        start_mode(&work->fitter, model_entry(model, i, i), work->modes + i);
        fit_mode(&work->fitter, model_entry(model, i, i), work->modes + i);
    }
    return TWL_OK;
}

static void fit_couplings(const fit_work *work) {
    const line_model *model = &work->fit->model;
    for (int i = 0; i < model->n; i++)
        for (int j = 0; j < i; j++) {
            for (size_t k = 0; k < model->points; k++)
                for (int path = 0; path < PATHS; path++) {
                    const int a = path == FAR_REFLECTION || path == TRANSMISSION, b = path % 2;
                    work->fitter.data[k].path[path] =
                        between(model, work->measured, k, i, a, j, b) -
                        between(model, work->modelled, k, i, a, j, b);
                }
            fit_coupling(&work->fitter, model_entry(model, i, j), work->modes + i, work->modes + j);
        }
}

static twl_status find_residuals(const fit_work *work, twl_error *error) {
    line_fit *fit = work->fit;
    const line_model *model = &fit->model;
    const size_t elements = 4 * (size_t)model->n * (size_t)model->n;
    TRY(model_scattering(model, work->modelled, error));
    double all = 0, worst = 0, nepers = 0, radians = 0, count = 0;
    for (size_t i = 0; i < elements; i++) {
        double sum = 0;
        for (size_t at = i; at < model->points * elements; at += elements)
            sum += power_of(work->measured[at] - work->modelled[at]) / (double)model->points;
        all += sum;
        worst = max_or_nan(worst, sum);
    }
    for (int i = 0; i < model->n; i++)
        for (size_t k = 0; k < work->modes[i].clear; k++) {
            const cplx modelled = between(model, work->modelled, k, i, 1, i, 0),
                       ratio = between(model, work->measured, k, i, 1, i, 0) / modelled;
            if (k >= FEWEST_POINTS && cabs(modelled) < ABOVE_NOISE * fit->noise)
                break;
            nepers += pow(log(power_of(ratio)) / 2, 2);
            radians += pow(carg(ratio), 2);
            count++;
        }
    fit->residual = sqrt(all / (double)elements);
    fit->worst_entry = sqrt(worst);
    fit->loss_db = DB_PER_NEPER * sqrt(nepers / count);
    fit->phase_degrees = 180 / PI * sqrt(radians / count);
    return TWL_OK;
}

/* Keeps the best model that it meets. `kept` has room for the entries. */
static twl_status couple_modes(const fit_work *work, line_entry *kept, twl_error *error) {
    line_fit *fit = work->fit;
    const int n = fit->model.n;
    const size_t bytes = (size_t)(n * (n + 1) / 2) * sizeof(line_entry);
    for (int pass = 0; pass < MOST_PASSES; pass++) {
        const double before = fit->residual;
        memcpy(kept, fit->model.entries, bytes);
        fit_couplings(work);
        TRY(model_scattering(&fit->model, work->modelled, error));
        for (int i = 0; i < n; i++) {
            load_mode(work, i, true);
            fit_mode(&work->fitter, model_entry(&fit->model, i, i), work->modes + i);
        }
        TRY(find_residuals(work, error));
        if (!(fit->residual <= 1.01 * before)) {
            memcpy(fit->model.entries, kept, bytes);
            return find_residuals(work, error);
        }
        if (pow(fit->residual / before, 2) > WORTH_A_PASS)
            break;
    }
    return TWL_OK;
}

twl_status fit_line(arena *memory, const twl_network *network, double ohms, double length,
                    line_fit *fit, twl_error *error) {
    const size_t n = (size_t)network->ports / 2, points = network->points;
    *fit = (line_fit){.ohms = ohms, .length = length, .clear_to = INFINITY};
    fit->model = model_make(memory, (int)n, points, network->frequencies);
    fit->voltages = ARENA_NEW(memory, double, n *n);
    fit->currents = ARENA_NEW(memory, double, n *n);
    fit_work work = {.fit = fit, .name = network_name(network)};
    work.fitter = fitter_make(memory, &fit->model);
    work.modes = ARENA_NEW(memory, fitted_mode, n);
    work.measured = ARENA_NEW(memory, cplx, points * network_elements(network));
    work.modelled = ARENA_NEW(memory, cplx, points * network_elements(network));
    work.through = ARENA_NEW(memory, cplx, points);
    work.lags = ARENA_NEW(memory, double, n *points);
    line_entry *kept = ARENA_NEW(memory, line_entry, n * (n + 1) / 2);
    for (size_t i = 0; work.modes && i < n; i++)
        work.modes[i].waves = ARENA_NEW(memory, mode_waves, points);
    if (memory->failed || !work.modes)
        return FAIL_MEMORY(error);
    TRY(find_natural_modes(network, fit->voltages, fit->currents, work.measured, error));
    fit->noise = work.fitter.noise = noise_of(&fit->model, work.measured);
    TRY(start_modes(&work, error));
    TRY(find_residuals(&work, error));
    if (n > 1)
        TRY(couple_modes(&work, kept, error));
    if (!isfinite(fit->residual))
        return FAIL(error, TWL_INVALID, "%s: no uniform line comes near it", work.name);
    return TWL_OK;
}

bool fit_is_uniform(const line_fit *fit) {
    return fit->worst_entry <= hypot(UNIFORM_WITHIN, 2 * fit->noise);
}

/* Couplings have no bound in the fit. Where the data leave them loose, as outside the band, they
 * are scaled down to what a passive line can have. */
static twl_status make_passive(int n, double *matrix, double *spare, twl_error *error) {
    for (int i = 0; i < n * n; i++) {
        const double scale = sqrt(matrix[i / n * (n + 1)] * matrix[i % n * (n + 1)]);
        matrix[i] = scale > 0 ? matrix[i] : 0;
        spare[i] = scale > 0 && i / n != i % n ? matrix[i] / scale : 0;
    }
    double least = 0;
    TRY(least_eigenvalue(n, spare, &least, error));
    for (int i = 0; i < n * n && least < -0.99; i++)
        matrix[i] *= i / n == i % n ? 1 : -0.99 / least;
    return TWL_OK;
}

twl_status fit_rlcg(const line_fit *fit, double f, double *rlgc, double *spare, twl_error *error) {
    const int n = fit->model.n, square = n * n;
    cplx terms[MOST_FOSTER_TERMS], z, y;
    foster_terms(&fit->model.basis, f, terms);
    for (int i = 0; i < square; i++) {
        foster_sum(&fit->model.basis, terms, model_entry(&fit->model, i / n, i % n)->amounts, &z,
                   &y);
        z *= fit->ohms / fit->length;
        y /= fit->ohms * fit->length;
        spare[i] = creal(z);
        spare[square + i] = cimag(z) / (2 * PI * f);
        spare[2 * square + i] = creal(y);
        spare[3 * square + i] = cimag(y) / (2 * PI * f);
    }
    /* Z = voltages·Z′·voltagesᵀ and Y = currents·Y′·currentsᵀ */
    for (int which = 0; which < 4; which++) {
        const double *basis = which < 2 ? fit->voltages : fit->currents;
        double *modal = spare + which * square, *half = spare + 4 * square,
               *out = rlgc + which * square;
        TRY(make_passive(n, modal, half, error));
        for (int i = 0; i < square; i++) {
            half[i] = 0;
            for (int k = 0; k < n; k++)
                half[i] += basis[i / n * n + k] * modal[k * n + i % n];
        }
        for (int i = 0; i < n; i++)
            for (int j = 0; j <= i; j++) {
                double sum = 0;
                for (int k = 0; k < n; k++)
                    sum += half[i * n + k] * basis[j * n + k];
                out[i * n + j] = out[j * n + i] = i == j && n > 1 ? sum * PASSIVE_GUARD : sum;
            }
    }
    return TWL_OK;
}
