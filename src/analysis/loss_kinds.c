#include "analysis/loss_kinds.h"

#define SMALLEST_SAFE_POWER 1e-280

/* Beyond 3000 dB the squared magnitude underflows, but the magnitude does not. */
static double decibels(cplx x) {
    const double power = power_of(x);
    return power > SMALLEST_SAFE_POWER ? -DB_PER_NEPER / 2 * log(power)
                                       : -DB_PER_NEPER * log(cabs(x));
}

static double power_sum(const cplx *row, int pairs, int victim) {
    double sum = 0;
    for (int d = 0; d < pairs; d++)
        sum += d == victim ? 0 : power_of(row[d]);
    if (sum > SMALLEST_SAFE_POWER)
        return -DB_PER_NEPER / 2 * log(sum);
    double magnitude = 0;
    for (int d = 0; d < pairs; d++)
        magnitude = d == victim ? magnitude : hypot(magnitude, cabs(row[d]));
    return decibels(magnitude);
}

/* No coupling at all stays infinite, even against no through signal. */
static double relative_to(double loss, double through) {
    return isinf(loss) ? loss : loss - through;
}

double view_insertion_loss(const loss_view *at, int pair) {
    return decibels(at->far[pair * at->stride + pair]);
}

double view_fext(const loss_view *at, int victim, int disturber) {
    return decibels(at->far[victim * at->stride + disturber]);
}

static double il(const loss_view *at, const loss_cell *cell) {
    (void)at;
    return cell->victim_il;
}

static double rl(const loss_view *at, const loss_cell *cell) {
    return decibels(at->near[cell->victim * at->stride + cell->victim]);
}

static double delay(const loss_view *at, const loss_cell *cell) {
    return 1e9 * at->delay[cell->victim];
}

static double psnext(const loss_view *at, const loss_cell *cell) {
    return power_sum(at->near + (ptrdiff_t)cell->victim * at->stride, at->pairs, cell->victim);
}

static double psacrf(const loss_view *at, const loss_cell *cell) {
    const cplx *row = at->far + (ptrdiff_t)cell->victim * at->stride;
    return relative_to(power_sum(row, at->pairs, cell->victim), cell->victim_il);
}

static double tcl(const loss_view *at, const loss_cell *cell) {
    return decibels(at->conversion[cell->victim]);
}

static double next(const loss_view *at, const loss_cell *cell) {
    return decibels(at->near[cell->victim * at->stride + cell->disturber]);
}

static double fext(const loss_view *at, const loss_cell *cell) {
    (void)at;
    return cell->fext;
}

static double elfext(const loss_view *at, const loss_cell *cell) {
    (void)at;
    return relative_to(cell->fext, cell->disturber_il);
}

static double acrf(const loss_view *at, const loss_cell *cell) {
    (void)at;
    return relative_to(cell->fext, cell->victim_il);
}

static double tctl(const loss_view *at, const loss_cell *cell) {
    return decibels(at->converted[cell->victim]);
}

static double eltctl(const loss_view *at, const loss_cell *cell) {
    return relative_to(tctl(at, cell), cell->victim_il);
}

/* Infinite if the signal of some pair never arrives. */
static double skew(const loss_view *at, const loss_cell *cell) {
    (void)cell;
    double least = INFINITY, most = -INFINITY;
    for (int pair = 0; pair < at->pairs; pair++) {
        least = fmin(least, at->delay[pair]);
        most = max_or_nan(most, at->delay[pair]);
    }
    return isinf(most) ? INFINITY : 1e9 * (most - least);
}

#define CROSSTALK .needs = NEEDS_TWO_PAIRS, .lacking = "crosstalk needs two pairs"

const loss_kind loss_kinds[LOSS_KINDS] = {
    [TWL_IL] = {"il", "IL", "Insertion loss", il, EACH_PAIR, .larger_is_worse = true},
    [TWL_RL] = {"rl", "RL", "Return loss", rl, EACH_PAIR, .needs = NEEDS_NOTHING},
    [TWL_DELAY] = {"delay", "Delay", "Phase delay", delay, EACH_PAIR, .is_time = true,
                   .larger_is_worse = true},
    [TWL_PSNEXT] = {"psnext", "PSNEXT", "Power-sum NEXT", psnext, EACH_PAIR, CROSSTALK},
    [TWL_PSACRF] = {"psacrf", "PSACR-F", "Power-sum ACR-F", psacrf, EACH_PAIR, CROSSTALK,
                    .against = AGAINST_VICTIM},
    [TWL_TCL] = {"tcl", "TCL", "Mode conversion at the near end (TCL)", tcl, EACH_PAIR,
                 .needs = NEEDS_WIRES, .lacking = "TCL needs a model with wires"},
    [TWL_NEXT] = {"next", "NEXT", "Near-end crosstalk (NEXT)", next, EACH_COMBINATION, CROSSTALK},
    [TWL_FEXT] = {"fext", "FEXT", "Far-end crosstalk (FEXT)", fext, EACH_COMBINATION, CROSSTALK},
    [TWL_ELFEXT] = {"elfext", "EL-FEXT", "Equal-level FEXT", elfext, EACH_COMBINATION, CROSSTALK,
                    .against = AGAINST_DISTURBER},
    [TWL_ACRF] = {"acrf", "ACR-F", "ACR-F", acrf, EACH_COMBINATION, CROSSTALK,
                  .against = AGAINST_VICTIM},
    [TWL_TCTL] = {"tctl", "TCTL", "Mode conversion at the far end (TCTL)", tctl, EACH_PAIR,
                  .needs = NEEDS_WIRES, .lacking = "TCTL needs a model with wires"},
    [TWL_ELTCTL] = {"eltctl", "ELTCTL", "Equal-level TCTL", eltctl, EACH_PAIR, .needs = NEEDS_WIRES,
                    .lacking = "ELTCTL needs a model with wires", .against = AGAINST_VICTIM},
    [TWL_SKEW] = {"skew", "Skew", "Delay skew", skew, WHOLE_LOOP, .needs = NEEDS_TWO_PAIRS,
                  .lacking = "skew needs two pairs", .is_time = true, .larger_is_worse = true},
    [STATION_LOSS] = {"loss", "Loss", "Loss between stations", NULL, NO_COLUMN,
                      .larger_is_worse = true},
};
