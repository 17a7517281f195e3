#include "analysis/limits.h"

#include "loop/station_table.h"

#define EDGE 1e-9 /* relative: a sweep that ends on a band's edge is inside it */

/* With more insertion loss, far-end crosstalk may be infinite only because a double underflows. */
#define FADED_DB 5000

bool line_covers(const limit_line *line, double f) {
    return f >= line->start * (1 - EDGE) && f <= line->stop * (1 + EDGE);
}

static double formula_at(const limit_formula *of, double f) {
    const double root = sqrt(f / 1e6);
    double value = of->constant + of->per_decade * log10(f / of->at) + of->root * root +
                   of->linear * f / 1e6 + of->inverse_root / root;
    for (size_t i = 0; i < of->power_count; i++)
        value += of->powers[i].coefficient * pow(f / 1e6, of->powers[i].exponent);
    return value;
}

double line_formula(const limit_line *line, double f) {
    double voltage = 0;
    for (size_t i = 0; i < line->voltage_count; i++)
        voltage +=
            line->voltages[i].count * pow(10, -formula_at(&line->voltages[i].formula, f) / 20);
    return formula_at(&line->formula, f) - (line->voltage_count ? 20 * log10(voltage) : 0);
}

/* Of the lines that judge a pair with this insertion loss. */
static double strictest_at(const limit_set *limits, twl_loss loss, double f, double length,
                           int pairs, double il) {
    double strictest = NAN;
    for (size_t i = 0; i < limits->count; i++) {
        const limit_line *line = &limits->lines[i];
        if (line->loss != loss || !line_covers(line, f) ||
            (line->least_il > 0 && il < line->least_il))
            continue;
        double value = fmax(line->floor, fmin(line->cap, line_formula(line, f)));
        if (length > 0 && limits->length > 0)
            value += line->per_length_decade * log10(length / limits->length);
        value += line->per_disturber_decade * log10(fmax(1, pairs - 1));
        strictest = larger_is_worse(loss) ? fmin(strictest, value) : fmax(strictest, value);
    }
    return strictest;
}

double limit_at(const limit_set *limits, twl_loss loss, double f, double length, int pairs) {
    return strictest_at(limits, loss, f, length, pairs, INFINITY);
}

double least_il_judged(const limit_set *limits, twl_loss loss) {
    double most = 0;
    for (size_t i = 0; i < limits->count; i++)
        if (limits->lines[i].loss == loss)
            most = fmax(most, limits->lines[i].least_il);
    return most;
}

static double pair_il(loss_table table, const double *row, int pair) {
    const column_range il = table_range(table, TWL_IL);
    return row[il.first + (size_t)pair * il.step];
}

/* NaN for a ratio of two signals that have both faded to nothing, and for their skew. */
static double value_to_judge(loss_table table, const double *row, size_t index) {
    if (row[index] != INFINITY)
        return row[index];
    const loss_column column = table_column(table, index);
    const loss_basis against = loss_kinds[column.loss].against;
    if (against == AGAINST_NOTHING)
        return column.loss == TWL_SKEW ? NAN : INFINITY;
    const int pair = against == AGAINST_DISTURBER ? column.disturber : column.victim;
    return pair_il(table, row, pair) < FADED_DB ? INFINITY : NAN;
}

/* An unknown margin is worse than any that passes, and better than any that fails. */
static bool is_worse(double room, double than, double tie) {
    if (isnan(than))
        return room < 0;
    return isnan(room) ? than >= 0 : room < than - tie;
}

/* The two ends of a reciprocal cable tie but for round-off, and then the first stays. */
static void add_room(margin *found, double room, double f, size_t column, twl_end end) {
    if (found->checked == 0 || is_worse(room, found->worst, 1e-9))
        *found = (margin){room, f, column, 0, end, found->checked, found->beyond};
    found->checked++;
    found->beyond += !(room >= 0);
}

void margins_add_row(margin_set *margins, const limit_set *limits, loss_table table, double length,
                     double f, twl_end end, const double *row) {
    for (twl_loss loss = TWL_IL; loss < LOSS_END; loss++) {
        const double usual = limit_at(limits, loss, f, length, table.pairs);
        if (isnan(usual) || table_lacks(table, loss))
            continue;
        margin *found = &margins->of[loss];
        const bool by_pair = least_il_judged(limits, loss) > 0;
        const column_range range = table_range(table, loss);
        for (size_t i = 0, column = range.first; i < range.count; i++, column += range.step) {
            const double limit =
                by_pair ? strictest_at(limits, loss, f, length, table.pairs,
                                       pair_il(table, row, table_column(table, column).victim))
                        : usual;
            if (isnan(limit))
                continue;
            const double value = value_to_judge(table, row, column),
                         room = larger_is_worse(loss) ? limit - value : value - limit;
            add_room(found, room, f, column, end);
        }
    }
}

void margins_add_stations(margin_set *margins, const limit_set *limits, const loop *path,
                          const loop_solution *solution) {
    const size_t width = station_columns(path);
    const double length = loop_length(path);
    for (size_t point = 0; width && point < path->points; point++) {
        const double f = path->frequencies[point], *row = solution->stations + point * width,
                     limit = limit_at(limits, STATION_LOSS, f, length, path->layout.pairs);
        for (size_t column = path->station_count; !isnan(limit) && column < width; column++)
            add_room(&margins->of[STATION_LOSS], limit - row[column], f, column, TWL_NEAR);
    }
}

void margins_merge(margin_set *all, const margin_set *one, size_t realisation) {
    bool failing = false;
    for (int loss = 0; loss < LOSS_KINDS; loss++) {
        margin *kept = &all->of[loss], added = one->of[loss];
        failing |= added.beyond > 0;
        added.realisation = realisation;
        const double checked = kept->checked + added.checked, beyond = kept->beyond + added.beyond;
        if (kept->checked == 0 || (added.checked > 0 && is_worse(added.worst, kept->worst, 0)))
            *kept = added;
        kept->checked = checked;
        kept->beyond = beyond;
    }
    all->failing += failing;
}
