#include "analysis/limits.h"

#define EDGE 1e-9 /* relative: a sweep that ends on a band's edge is inside it */

/* With more insertion loss, far-end crosstalk may be infinite only because a double underflows. */
#define FADED_DB 5000

bool line_covers(const limit_line *line, double f) {
    return f >= line->start * (1 - EDGE) && f <= line->stop * (1 + EDGE);
}

double line_formula(const limit_line *line, double f) {
    const double root = sqrt(f / 1e6);
    return line->constant + line->per_decade * log10(f / line->at) + line->root * root +
           line->linear * f / 1e6 + line->inverse_root / root;
}

double limit_at(const limit_set *limits, twl_loss loss, double f, double length, int pairs) {
    double strictest = NAN;
    for (const limit_line *line = limits->lines; line < limits->lines + limits->count; line++) {
        if (line->loss != loss || !line_covers(line, f))
            continue;
        double value = fmin(line->cap, line_formula(line, f));
        if (length > 0 && limits->length > 0)
            value += line->per_length_decade * log10(length / limits->length);
        value += line->per_disturber_decade * log10(fmax(1, pairs - 1));
        strictest = larger_is_worse(loss) ? fmin(strictest, value) : fmax(strictest, value);
    }
    return strictest;
}

/* NaN for a ratio of two signals that have both faded to nothing, and for their skew. */
static double value_to_judge(loss_table table, const double *row, size_t index) {
    if (row[index] != INFINITY)
        return row[index];
    const loss_column column = table_column(table, index);
    const loss_basis against = loss_kinds[column.loss].against;
    if (against == AGAINST_NOTHING)
        return column.loss == TWL_SKEW ? NAN : INFINITY;
    const column_range il = table_range(table, TWL_IL);
    const int pair = against == AGAINST_DISTURBER ? column.disturber : column.victim;
    return row[il.first + (size_t)pair * il.step] < FADED_DB ? INFINITY : NAN;
}

/* An unknown margin is worse than any that passes, and better than any that fails. */
static bool is_worse(double room, double than, double tie) {
    if (isnan(than))
        return room < 0;
    return isnan(room) ? than >= 0 : room < than - tie;
}

void margins_add_row(margin_set *margins, const limit_set *limits, loss_table table, double length,
                     double f, twl_end end, const double *row) {
    for (twl_loss loss = TWL_IL; loss < LOSS_END; loss++) {
        const double limit = limit_at(limits, loss, f, length, table.pairs);
        if (isnan(limit) || table_lacks(table, loss))
            continue;
        margin *found = &margins->of[loss];
        const column_range range = table_range(table, loss);
        for (size_t i = 0, column = range.first; i < range.count; i++, column += range.step) {
            const double value = value_to_judge(table, row, column),
                         room = larger_is_worse(loss) ? limit - value : value - limit;
            /* The two ends of a reciprocal cable tie but for round-off, and then the first stays.
             */
            if (found->checked == 0 || is_worse(room, found->worst, 1e-9))
                *found = (margin){room, f, column, 0, end, found->checked, found->beyond};
            found->checked++;
            found->beyond += !(room >= 0);
        }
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
