#include "analysis/losses.h"

#include <stdlib.h>

enum { CROSSTALK_KINDS = LOSS_KINDS - TWL_NEXT };

#define SMALLEST_SAFE_POWER 1e-280

static const char *const names[LOSS_KINDS][2] = {
    {"il", "IL"},          {"rl", "RL"},     {"delay", "Delay"}, {"psnext", "PSNEXT"},
    {"psacrf", "PSACR-F"}, {"tcl", "TCL"},   {"next", "NEXT"},   {"fext", "FEXT"},
    {"elfext", "EL-FEXT"}, {"acrf", "ACR-F"}};

const char *loss_key(twl_loss loss) {
    return names[loss][0];
}

const char *loss_title(twl_loss loss) {
    return names[loss][1];
}

static loss_table table_of(const loop_solution *solution) {
    return (loss_table){solution->pairs->ports / 2, solution->conversion != NULL};
}

static int own_kinds(loss_table table) {
    return TWL_TCL + table.has_tcl;
}

size_t table_width(loss_table table) {
    return (size_t)table.pairs * (size_t)(own_kinds(table) + CROSSTALK_KINDS * (table.pairs - 1));
}

column_range table_range(loss_table table, twl_loss loss) {
    const size_t pairs = (size_t)table.pairs, own = (size_t)own_kinds(table);
    if (loss < TWL_NEXT)
        return (column_range){loss, own, loss < own ? pairs : 0};
    return (column_range){pairs * own + loss - TWL_NEXT, CROSSTALK_KINDS, pairs * (pairs - 1)};
}

loss_column table_column(loss_table table, size_t index) {
    const int own = own_kinds(table), beyond = (int)index - table.pairs * own;
    if (beyond < 0)
        return (loss_column){(twl_loss)((int)index % own), (int)index / own, -1};
    const int combination = beyond / CROSSTALK_KINDS;
    const int victim = combination / (table.pairs - 1), other = combination % (table.pairs - 1);
    return (loss_column){(twl_loss)(TWL_NEXT + beyond % CROSSTALK_KINDS), victim,
                         other + (other >= victim)};
}

column_label column_name(loss_column column) {
    column_label name;
    if (column.disturber < 0)
        format_text(name.text, sizeof name.text, "%s_%d_%s", loss_key(column.loss),
                    column.victim + 1, column.loss == TWL_DELAY ? "ns" : "db");
    else
        format_text(name.text, sizeof name.text, "%s_%d_%d_db", loss_key(column.loss),
                    column.victim + 1, column.disturber + 1);
    return name;
}

column_label column_title(loss_column column) {
    column_label title;
    format_text(title.text, sizeof title.text, column.disturber < 0 ? "pair %d" : "%d from %d",
                column.victim + 1, column.disturber + 1);
    return title;
}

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

/* No crosstalk at all stays infinite, even against no through signal. */
static double relative_to(double loss, double through) {
    return isinf(loss) ? loss : loss - through;
}

/* One frequency, seen from one end. */
typedef struct {
    int pairs, stride;
    const cplx *near, *far, *conversion;
    const double *delay;
} view;

static view view_of(const loop_solution *solution, twl_end driven, size_t point) {
    const int stride = solution->pairs->ports, pairs = stride / 2;
    const cplx *columns = network_matrix(solution->pairs, point) + (driven == TWL_FAR ? pairs : 0);
    const cplx *lower = columns + (ptrdiff_t)pairs * stride;
    const size_t own = (2 * point + driven) * (size_t)pairs;
    return (view){pairs,
                  stride,
                  driven == TWL_FAR ? lower : columns,
                  driven == TWL_FAR ? columns : lower,
                  solution->conversion ? solution->conversion + own : NULL,
                  solution->delay + own};
}

static double insertion_loss(const view *at, int pair) {
    return decibels(at->far[pair * at->stride + pair]);
}

static void own_losses(const view *at, int pair, double *out) {
    const ptrdiff_t row = (ptrdiff_t)pair * at->stride;
    out[TWL_IL] = insertion_loss(at, pair);
    out[TWL_RL] = decibels(at->near[row + pair]);
    out[TWL_DELAY] = 1e9 * at->delay[pair];
    out[TWL_PSNEXT] = power_sum(at->near + row, at->pairs, pair);
    out[TWL_PSACRF] = relative_to(power_sum(at->far + row, at->pairs, pair), out[TWL_IL]);
    if (at->conversion)
        out[TWL_TCL] = decibels(at->conversion[pair]);
}

/* NEXT, FEXT, EL-FEXT and ACR-F */
static void crosstalk(const view *at, int victim, int disturber, double victim_il,
                      double disturber_il, double *out) {
    out[0] = decibels(at->near[victim * at->stride + disturber]);
    out[1] = decibels(at->far[victim * at->stride + disturber]);
    out[2] = relative_to(out[1], disturber_il);
    out[3] = relative_to(out[1], victim_il);
}

void loss_row(const loop_solution *solution, twl_end driven, size_t point, double *row) {
    const view at = view_of(solution, driven, point);
    const ptrdiff_t own = own_kinds(table_of(solution));
    for (int pair = 0; pair < at.pairs; pair++)
        own_losses(&at, pair, row + pair * own);
    double *out = row + at.pairs * own;
    for (int victim = 0; victim < at.pairs; victim++)
        for (int disturber = 0; disturber < at.pairs; disturber++)
            if (disturber != victim) {
                crosstalk(&at, victim, disturber, row[victim * own], row[disturber * own], out);
                out += CROSSTALK_KINDS;
            }
}

double extreme_of(column_range range, const double *row, bool largest) {
    double found = range.count ? row[range.first] : NAN;
    for (size_t i = 1, column = range.first + range.step; i < range.count;
         i++, column += range.step)
        if (isnan(row[column]) || (largest ? row[column] > found : row[column] < found))
            found = row[column];
    return found;
}

solution_checks check_solution(const loop_solution *solution) {
    const int n = solution->pairs->ports;
    solution_checks found = {0, 0};
    for (size_t point = 0; point < solution->pairs->points; point++) {
        const cplx *s = network_matrix(solution->pairs, point);
        for (int j = 0; j < n; j++) {
            double power = 0;
            for (int i = 0; i < n; i++) {
                const double miss = power_of(s[i * n + j] - s[j * n + i]);
                power += power_of(s[i * n + j]);
                found.reciprocity = max_or_nan(found.reciprocity, miss);
            }
            found.power = max_or_nan(found.power, power);
        }
    }
    found.reciprocity = sqrt(found.reciprocity);
    return found;
}

size_t first_underflow(const loop_solution *solution) {
    size_t point = 0;
    for (; point < solution->pairs->points; point++) {
        const view at = view_of(solution, TWL_NEAR, point);
        for (int pair = 0; pair < at.pairs; pair++)
            if (at.far[pair * at.stride + pair] == 0)
                return point;
    }
    return point;
}

twl_status solution_loss(const loop_solution *solution, twl_loss loss, twl_end driven, int victim,
                         int disturber, double *values, twl_error *error) {
    const loss_table table = table_of(solution);
    const bool mutual = loss >= TWL_NEXT;
    if ((unsigned)loss >= LOSS_KINDS || (unsigned)driven > TWL_FAR)
        return FAIL(error, TWL_INVALID, "unknown loss or end");
    if (victim < 0 || victim >= table.pairs ||
        (mutual && (disturber < 0 || disturber >= table.pairs || disturber == victim)))
        return FAIL(error, TWL_INVALID,
                    "the pairs are 0 to %d, and crosstalk needs two different ones",
                    table.pairs - 1);
    if (loss == TWL_TCL && !table.has_tcl)
        return FAIL(error, TWL_INVALID, "TCL needs a model with wires");
    for (size_t point = 0; point < solution->pairs->points; point++) {
        const view at = view_of(solution, driven, point);
        double all[LOSS_KINDS] = {0};
        if (mutual)
            crosstalk(&at, victim, disturber, insertion_loss(&at, victim),
                      insertion_loss(&at, disturber), all + TWL_NEXT);
        else
            own_losses(&at, victim, all);
        values[point] = all[loss];
    }
    return TWL_OK;
}
