/* A result's columns, under the names that they have in a run's files. */
#include "study/result/result.h"

#include <string.h>

typedef enum { OF_LOSSES, OF_STATIONS, OF_RATES } table_content;

enum { FIRST_REALISATION = -1 };

typedef struct {
    const char *name;
    table_content content;
    int statistic;
    twl_end driven;
} table_kind;

static const table_kind tables[] = {{"losses", OF_LOSSES, FIRST_REALISATION, TWL_NEAR},
                                    {"losses-reverse", OF_LOSSES, FIRST_REALISATION, TWL_FAR},
                                    {"mean", OF_LOSSES, STATISTIC_MEAN, TWL_NEAR},
                                    {"median", OF_LOSSES, STATISTIC_MEDIAN, TWL_NEAR},
                                    {"worst-1pct", OF_LOSSES, STATISTIC_WORST, TWL_NEAR},
                                    {"stations", OF_STATIONS, FIRST_REALISATION, TWL_NEAR},
                                    {"rates", OF_RATES, FIRST_REALISATION, TWL_NEAR},
                                    {"rates-mean", OF_RATES, STATISTIC_MEAN, TWL_NEAR},
                                    {"rates-median", OF_RATES, STATISTIC_MEDIAN, TWL_NEAR},
                                    {"rates-worst-1pct", OF_RATES, STATISTIC_WORST, TWL_NEAR}};

/* Without the first column, which says what each row is. */
static size_t width_of(const twl_result *result, const table_kind *table) {
    if (table->statistic != FIRST_REALISATION && !result->ensemble)
        return 0;
    return (size_t[]){table_width(result->table), result->station_columns,
                      result->rates.lines ? DSL_RATES : 0}[table->content];
}

static const table_kind *find_table(const twl_result *result, const char *name) {
    for (const table_kind *table = tables; table < tables + COUNT_OF(tables); table++)
        if (strcmp(table->name, name) == 0 && width_of(result, table))
            return table;
    return NULL;
}

static const char *name_of(const twl_result *result, const table_kind *table, size_t index) {
    if (!index)
        return table->content == OF_RATES ? "pair" : "frequency_hz";
    if (index > width_of(result, table))
        return NULL;
    return table->content == OF_RATES      ? rate_keys[index - 1]
           : table->content == OF_STATIONS ? result->station_names[index - 1].text
                                           : result->loss_names[index - 1].text;
}

const char *twl_result_column(const twl_result *result, const char *table, size_t index) {
    const table_kind *found = find_table(result, table);
    return found ? name_of(result, found, index) : NULL;
}

/* A table of losses may have 40,000 columns, too many to search for each. */
static size_t index_of(const twl_result *result, const table_kind *table, const char *name) {
    size_t index = table->content == OF_LOSSES ? table_find(result->table, name) + 1 : 0;
    while (name_of(result, table, index) && strcmp(name_of(result, table, index), name) != 0)
        index++;
    return index;
}

static void fill_rates(const twl_result *result, const table_kind *table, size_t index,
                       double *values) {
    const double *mbps = table->statistic == FIRST_REALISATION
                             ? result->rates.mbps
                             : result->ensemble->found.rates->mbps[table->statistic];
    for (size_t line = 0; line < (size_t)result->rates.lines; line++)
        values[line] = index ? mbps[line * DSL_RATES + index - 1] : (double)line + 1;
}

twl_status twl_result_values(const twl_result *result, const char *table, const char *column,
                             double *values, twl_error *error) {
    const table_kind *found = find_table(result, table);
    if (!found)
        return FAIL(error, TWL_INVALID, "this result has no table \"%s\"", table);
    const size_t index = index_of(result, found, column), points = result->solution.pairs->points;
    if (!name_of(result, found, index))
        return FAIL(error, TWL_INVALID, "%s has no column \"%s\"; it has such as %s", table, column,
                    name_of(result, found, 1));
    if (found->content == OF_RATES) {
        fill_rates(result, found, index, values);
    } else if (!index) {
        memcpy(values, result->solution.pairs->frequencies, points * sizeof(double));
    } else if (found->content == OF_STATIONS) {
        twl_result_stations(result, index - 1, values);
    } else if (found->statistic != FIRST_REALISATION) {
        memcpy(values, result->statistics[found->statistic] + (index - 1) * points,
               points * sizeof(double));
    } else {
        const loss_column loss = table_column(result->table, index - 1);
        return twl_result_loss(result, loss.loss, found->driven, loss.victim, loss.disturber,
                               values, error);
    }
    return TWL_OK;
}

twl_status twl_result_loss(const twl_result *result, twl_loss loss, twl_end driven, int victim,
                           int disturber, double *values, twl_error *error) {
    return solution_loss(&result->solution, loss, driven, victim, disturber, values, error);
}

const char *twl_result_stations(const twl_result *result, size_t column, double *values) {
    if (column >= result->station_columns)
        return NULL;
    for (size_t point = 0; values && point < result->solution.pairs->points; point++)
        values[point] = result->solution.stations[point * result->station_columns + column];
    return result->station_names[column].text;
}
