#include "analysis/losses.h"

#include <stdlib.h>
#include <string.h>

enum { CROSSTALK_KINDS = TWL_ACRF + 1 - TWL_NEXT, FIRST_APPENDED = TWL_ACRF + 1 };
enum { COLUMNS_AT_ONCE = 64 }; /* of S, summed along its rows as it lies in memory */

static loss_table table_of(const loop_solution *solution) {
    return (loss_table){solution->pairs->ports / 2, solution->conversion != NULL};
}

const char *table_lacks(loss_table table, twl_loss loss) {
    const loss_kind *kind = &loss_kinds[loss];
    const bool lacks = (kind->needs == NEEDS_WIRES && !table.has_wires) ||
                       (kind->needs == NEEDS_TWO_PAIRS && table.pairs < 2);
    return lacks ? kind->lacking : NULL;
}

static int own_kinds(loss_table table) {
    return TWL_TCL + table.has_wires;
}

static size_t interleaved_width(loss_table table) {
    return (size_t)table.pairs * (size_t)(own_kinds(table) + CROSSTALK_KINDS * (table.pairs - 1));
}

static size_t appended_count(loss_table table, int loss) {
    const size_t pairs = (size_t)table.pairs;
    const size_t counts[] = {[EACH_PAIR] = pairs,
                             [EACH_COMBINATION] = pairs * (pairs - 1),
                             [WHOLE_LOOP] = 1,
                             [NO_COLUMN] = 0};
    return table_lacks(table, (twl_loss)loss) ? 0 : counts[loss_kinds[loss].scope];
}

static size_t width_before(loss_table table, int appended) {
    size_t width = interleaved_width(table);
    for (int loss = FIRST_APPENDED; loss < appended; loss++)
        width += appended_count(table, loss);
    return width;
}

size_t table_width(loss_table table) {
    return width_before(table, COLUMN_KINDS);
}

column_range table_range(loss_table table, twl_loss loss) {
    const size_t pairs = (size_t)table.pairs, own = (size_t)own_kinds(table);
    if (loss < TWL_NEXT)
        return (column_range){loss, own, loss < own ? pairs : 0};
    if (loss <= TWL_ACRF)
        return (column_range){pairs * own + loss - TWL_NEXT, CROSSTALK_KINDS, pairs * (pairs - 1)};
    return (column_range){width_before(table, (int)loss), 1, appended_count(table, (int)loss)};
}

/* The column that is number `i` among those of its kind. */
static loss_column column_of_kind(loss_table table, int loss, int i) {
    if (loss_kinds[loss].scope != EACH_COMBINATION || table.pairs < 2)
        return (loss_column){(twl_loss)loss, i, -1};
    const int victim = i / (table.pairs - 1), other = i % (table.pairs - 1);
    return (loss_column){(twl_loss)loss, victim, other + (other >= victim)};
}

loss_column table_column(loss_table table, size_t index) {
    const int own = own_kinds(table), beyond = (int)index - table.pairs * own;
    if (beyond < 0)
        return column_of_kind(table, (int)index % own, (int)index / own);
    if (index < interleaved_width(table))
        return column_of_kind(table, TWL_NEXT + beyond % CROSSTALK_KINDS, beyond / CROSSTALK_KINDS);
    int loss = FIRST_APPENDED;
    for (index -= interleaved_width(table);
         loss + 1 < COLUMN_KINDS && index >= appended_count(table, loss); loss++)
        index -= appended_count(table, loss);
    return column_of_kind(table, loss, (int)index);
}

column_label column_name(loss_column column) {
    const char *key = loss_key(column.loss), *unit = loss_is_time(column.loss) ? "ns" : "db";
    column_label name;
    if (loss_kinds[column.loss].scope == WHOLE_LOOP)
        format_text(name.text, sizeof name.text, "%s_%s", key, unit);
    else if (column.disturber < 0)
        format_text(name.text, sizeof name.text, "%s_%d_%s", key, column.victim + 1, unit);
    else
        format_text(name.text, sizeof name.text, "%s_%d_%d_%s", key, column.victim + 1,
                    column.disturber + 1, unit);
    return name;
}

/* The pairs in a name give its place among the columns of its kind, whichever that is. */
size_t table_find(loss_table table, const char *name) {
    char *end;
    const size_t victim = strtoul(name + strcspn(name, "0123456789"), &end, 10),
                 disturber = strtoul(end + (*end == '_'), NULL, 10);
    const size_t nth =
        disturber ? (victim - 1) * (size_t)(table.pairs - 1) + disturber - 1 - (disturber > victim)
                  : victim - (victim > 0);
    for (int loss = 0; loss < COLUMN_KINDS; loss++) {
        const column_range range = table_range(table, (twl_loss)loss);
        const size_t index = range.first + nth * range.step;
        if (nth < range.count && strcmp(column_name(table_column(table, index)).text, name) == 0)
            return index;
    }
    return SIZE_MAX;
}

column_label column_title(loss_column column) {
    column_label title = {"all pairs"};
    if (loss_kinds[column.loss].scope != WHOLE_LOOP)
        format_text(title.text, sizeof title.text, column.disturber < 0 ? "pair %d" : "%d from %d",
                    column.victim + 1, column.disturber + 1);
    return title;
}

static loss_view view_of(const loop_solution *solution, twl_end driven, size_t point) {
    const int stride = solution->pairs->ports, pairs = stride / 2;
    const cplx *columns = network_matrix(solution->pairs, point) + (driven == TWL_FAR ? pairs : 0);
    const cplx *lower = columns + (ptrdiff_t)pairs * stride;
    const size_t own = (2 * point + driven) * (size_t)pairs;
    return (loss_view){pairs,
                       stride,
                       driven == TWL_FAR ? lower : columns,
                       driven == TWL_FAR ? columns : lower,
                       solution->conversion ? solution->conversion + own : NULL,
                       solution->converted ? solution->converted + own : NULL,
                       solution->delay + own};
}

static double column_value(const loss_view *at, loss_column column) {
    loss_cell cell = {column.victim, column.disturber, view_insertion_loss(at, column.victim), NAN,
                      NAN};
    if (column.disturber >= 0) {
        cell.disturber_il = view_insertion_loss(at, column.disturber);
        cell.fext = view_fext(at, column.victim, column.disturber);
    }
    return loss_kinds[column.loss].formula(at, &cell);
}

/* Crosstalk is most of a row, so its kinds share their logarithms. */
void loss_row(const loop_solution *solution, twl_end driven, size_t point, double *row) {
    const loss_view at = view_of(solution, driven, point);
    const loss_table table = table_of(solution);
    const ptrdiff_t own = own_kinds(table);
    double *out = row;
    for (int pair = 0; pair < at.pairs; pair++) {
        const loss_cell cell = {pair, -1, view_insertion_loss(&at, pair), NAN, NAN};
        for (int loss = 0; loss < own; loss++)
            *out++ = loss_kinds[loss].formula(&at, &cell);
    }
    for (int victim = 0; victim < at.pairs; victim++)
        for (int disturber = 0; disturber < at.pairs; disturber++) {
            if (disturber == victim)
                continue;
            const loss_cell cell = {victim, disturber, row[victim * own], row[disturber * own],
                                    view_fext(&at, victim, disturber)};
            for (int loss = TWL_NEXT; loss <= TWL_ACRF; loss++)
                *out++ = loss_kinds[loss].formula(&at, &cell);
        }
    for (int loss = FIRST_APPENDED; loss < COLUMN_KINDS; loss++)
        for (size_t i = 0, count = appended_count(table, loss); i < count; i++)
            *out++ = column_value(&at, column_of_kind(table, loss, (int)i));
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
        for (int first = 0; first < n; first += COLUMNS_AT_ONCE) {
            const int count = n - first < COLUMNS_AT_ONCE ? n - first : COLUMNS_AT_ONCE;
            double powers[COLUMNS_AT_ONCE] = {0};
            for (int i = 0; i < n; i++)
                for (int j = 0; j < count; j++)
                    powers[j] += power_of(s[i * n + first + j]);
            for (int j = 0; j < count; j++)
                found.power = max_or_nan(found.power, powers[j]);
        }
        for (int i = 0; i < n; i++)
            for (int j = 0; j <= i; j++) {
                const double miss = power_of(s[i * n + j] - s[j * n + i]);
                if (!(miss <= found.reciprocity))
                    found.reciprocity = max_or_nan(found.reciprocity, miss);
            }
    }
    found.reciprocity = sqrt(found.reciprocity);
    return found;
}

size_t first_underflow(const loop_solution *solution) {
    size_t point = 0;
    for (; point < solution->pairs->points; point++) {
        const loss_view at = view_of(solution, TWL_NEAR, point);
        for (int pair = 0; pair < at.pairs; pair++)
            if (at.far[pair * at.stride + pair] == 0)
                return point;
    }
    return point;
}

twl_status solution_loss(const loop_solution *solution, twl_loss loss, twl_end driven, int victim,
                         int disturber, double *values, twl_error *error) {
    const loss_table table = table_of(solution);
    if ((unsigned)loss >= COLUMN_KINDS || (unsigned)driven > TWL_FAR)
        return FAIL(error, TWL_INVALID, "unknown loss or end");
    const bool mutual = loss_kinds[loss].scope == EACH_COMBINATION;
    if (victim < 0 || victim >= table.pairs ||
        (mutual && (disturber < 0 || disturber >= table.pairs || disturber == victim)))
        return FAIL(error, TWL_INVALID,
                    "the pairs are 0 to %d, and crosstalk needs two different ones",
                    table.pairs - 1);
    if (!table_range(table, loss).count)
        return FAIL(error, TWL_INVALID, "%s", table_lacks(table, loss));
    for (size_t point = 0; point < solution->pairs->points; point++) {
        const loss_view at = view_of(solution, driven, point);
        values[point] = column_value(&at, (loss_column){loss, victim, mutual ? disturber : -1});
    }
    return TWL_OK;
}
