#include "report/limits.h"

#include "base/number.h"

#define EDGE 1e-9 /* relative: a sweep that ends on a band's edge is inside it */

static bool covers(const limit_line *line, double f) {
    return f >= line->start * (1 - EDGE) && f <= line->stop * (1 + EDGE);
}

double limit_at(const limit_set *limits, twl_loss loss, double f, double length, int pairs) {
    double strictest = NAN;
    for (const limit_line *line = limits->lines; line < limits->lines + limits->count; line++) {
        if (line->loss != loss || !covers(line, f))
            continue;
        const double root = sqrt(f / 1e6);
        double value = fmin(line->cap, line->constant + line->per_decade * log10(f / line->at) +
                                           line->root * root + line->linear * f / 1e6 +
                                           line->inverse_root / root);
        if (length > 0 && limits->length > 0)
            value += line->per_length_decade * log10(length / limits->length);
        value += line->per_disturber_decade * log10(fmax(1, pairs - 1));
        strictest = larger_is_worse(loss) ? fmin(strictest, value) : fmax(strictest, value);
    }
    return strictest;
}

static bool table_checks(loss_table table, twl_loss loss) {
    return loss == TWL_TCL ? table.has_tcl : loss <= TWL_DELAY || table.pairs > 1;
}

void margins_add_row(margin_set *margins, const limit_set *limits, loss_table table, double length,
                     double f, twl_end end, const double *row) {
    for (twl_loss loss = TWL_IL; loss <= TWL_ACRF; loss++) {
        const double limit = limit_at(limits, loss, f, length, table.pairs);
        if (isnan(limit) || !table_checks(table, loss))
            continue;
        margin *found = &margins->of[loss];
        const column_range range = table_range(table, loss);
        for (size_t i = 0, column = range.first; i < range.count; i++, column += range.step) {
            const double room = larger_is_worse(loss) ? limit - row[column] : row[column] - limit;
            /* The two ends of a reciprocal cable tie but for round-off, and then the first stays.
             */
            if (found->checked == 0 || room < found->worst - 1e-9)
                *found = (margin){room, f, column, 0, end, found->checked, found->beyond};
            found->checked++;
            found->beyond += room < 0;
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
        if (kept->checked == 0 || added.worst < kept->worst)
            *kept = added;
        kept->checked = checked;
        kept->beyond = beyond;
    }
    all->failing += failing;
}

bool margins_fail(const limit_set *limits, const margin_set *margins) {
    for (int loss = 0; loss < LOSS_KINDS; loss++)
        if (margin_fails(limits, &margins->of[loss]))
            return true;
    return false;
}

static bool meets_sweep(const limit_line *line, const loop *path) {
    for (size_t i = 0; i < path->points; i++)
        if (covers(line, path->frequencies[i]))
            return true;
    return false;
}

bool limits_apply(const limit_set *limits, const loop *path) {
    for (const limit_line *line = limits->lines; line < limits->lines + limits->count; line++)
        if (table_checks(table_of_loop(path), line->loss) && meets_sweep(line, path))
            return true;
    return false;
}

void limits_note_mismatch(const limit_set *limits, const loop *path, const char *where,
                          note_list *notes) {
    const loss_table table = table_of_loop(path);
    const double length = loop_length(path), lowest = path->frequencies[0],
                 highest = path->frequencies[path->points - 1];
    double start = INFINITY, stop = 0;
    bool scales = false;
    for (const limit_line *line = limits->lines; line < limits->lines + limits->count; line++) {
        start = fmin(start, line->start);
        stop = fmax(stop, line->stop);
        scales |= line->per_length_decade != 0;
        if (!table_checks(table, line->loss))
            notes_add(notes, "%s: the limits on %s are not checked, since that needs %s", where,
                      line->loss == TWL_TCL ? "TCL" : "crosstalk",
                      line->loss == TWL_TCL ? "a model with wires" : "two pairs");
        else if (line->start > lowest && line->stop < highest && !meets_sweep(line, path))
            notes_add(
                notes,
                "%s: the %s limit from %s to %s is not checked, since the sweep has no point there",
                where, loss_title(line->loss), si_label(line->start, "Hz").text,
                si_label(line->stop, "Hz").text);
    }
    if (limits->length > 0 && length == 0)
        notes_add(notes, "%s: the limits are written for %s, and the length here is not known",
                  where, si_label(limits->length, "m").text);
    else if (limits->length > 0 && !scales && fabs(length / limits->length - 1) > 0.005)
        notes_add(notes, "%s: the limits are written for %s, but the loop is %s long", where,
                  si_label(limits->length, "m").text, si_label(length, "m").text);
    if (lowest > start * 1.01 || highest < stop * 0.99)
        notes_add(notes,
                  "%s: the limits are written for %s to %s, but the sweep is %s to %s; only what "
                  "overlaps is checked",
                  where, si_label(start, "Hz").text, si_label(stop, "Hz").text,
                  si_label(lowest, "Hz").text, si_label(highest, "Hz").text);
}
