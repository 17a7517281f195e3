/* Limit lines, and the margins of a result against them. */
#pragma once

#include "analysis/losses.h"

typedef struct {
    double coefficient, exponent;
} power_term;

/* With F in MHz:
 *     constant + per_decade·log10(f/at) + root·√F + linear·F + inverse_root/√F
 *     + the sum of coefficient·F^exponent */
typedef struct {
    double at, constant, per_decade, root, linear, inverse_root;
    power_term *powers;
    size_t power_count;
} limit_formula;

/* `count` equal losses, which add as voltages. */
typedef struct {
    limit_formula formula;
    double count;
} voltage_term;

/* Between `start` and `stop`: the formula plus the voltage sum, kept between `floor` and `cap`,
 *     + per_length_decade·log10(length / the set's length) + per_disturber_decade·log10(pairs − 1)
 */
typedef struct {
    twl_loss loss;
    double start, stop, floor, cap;
    limit_formula formula;
    voltage_term *voltages;
    size_t voltage_count;
    double per_length_decade, per_disturber_decade;
    double least_il; /* dB: a pair with less insertion loss is not judged; or 0 */
    bool continues;  /* a later piece of a line that was given by its points */
} limit_line;

typedef struct {
    const char *title;  /* NULL if there are no limits */
    const char *source; /* where its numbers were read; or NULL */
    double length;      /* that it is written for; 0 for any */
    double allowed;     /* the share of values that may lie beyond a line */
    limit_line *lines;
    size_t count;
} limit_set;

bool line_covers(const limit_line *line, double f);

/* The line before its floor and cap, and without its terms for length and pairs. */
double line_formula(const limit_line *line, double f);

/* The strictest line at a frequency, or NaN. A length of 0 is unknown. */
double limit_at(const limit_set *limits, twl_loss loss, double f, double length, int pairs);

/* The insertion loss from which every line of a quantity judges a pair; 0 if they always do. */
double least_il_judged(const limit_set *limits, twl_loss loss);

/* A value that could not be computed counts as beyond. Unless another truly is, it is also the
 * worst, as NaN. */
typedef struct {
    double worst, frequency; /* positive is inside the limit */
    size_t column, realisation;
    twl_end end;
    double checked, beyond; /* counts of values; nothing was checked if the first is 0 */
} margin;

typedef struct {
    margin of[LOSS_KINDS];
    size_t failing; /* realisations with some value beyond a line */
} margin_set;

void margins_add_row(margin_set *margins, const limit_set *limits, loss_table table, double length,
                     double f, twl_end end, const double *row);

/* Judges the losses between all stations, if the loop has two. */
void margins_add_stations(margin_set *margins, const limit_set *limits, const loop *path,
                          const loop_solution *solution);

void margins_merge(margin_set *all, const margin_set *one, size_t realisation);

static inline bool margin_fails(const limit_set *limits, const margin *found) {
    return !isnan(found->worst) && found->beyond > limits->allowed * found->checked;
}
