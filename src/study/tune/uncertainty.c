#include "study/tune/uncertainty.h"

#include <gsl/gsl_linalg.h>

/* How many times the other keys may multiply a key's variance. Beyond the first, what seems to tell
 * them apart is the error of the differences. */
#define INSEPARABLE 1e8
#define ENTANGLED 25

/* Of a key's range: a standard deviation that says little more than its bounds. */
#define VAGUE 0.1

typedef struct {
    size_t keys;
    double norms[MOST_ADJUSTED];                  /* of the Jacobian's columns */
    double inverse[MOST_ADJUSTED][MOST_ADJUSTED]; /* of JᵀJ, for columns of norm 1 */
} curvature;

static double column_product(const squares *problem, size_t keys, size_t a, size_t b) {
    double sum = 0;
    for (size_t i = 0; i < problem->count; i++)
        sum += problem->jacobian[i * keys + a] * problem->jacobian[i * keys + b];
    return sum;
}

/* The small addition to the diagonal keeps it positive definite, whatever the columns are. */
static void find_curvature(const squares *problem, curvature *made) {
    const size_t keys = made->keys = problem->work->plan.key_count;
    for (size_t a = 0; a < keys; a++) {
        made->norms[a] = sqrt(column_product(problem, keys, a, a));
        made->inverse[a][a] = 1 + 0.01 / INSEPARABLE;
        for (size_t b = 0; b < a; b++) {
            const double cosine =
                column_product(problem, keys, a, b) / made->norms[a] / made->norms[b];
            made->inverse[a][b] = made->inverse[b][a] = isfinite(cosine) ? cosine : 0;
        }
    }
    gsl_matrix_view matrix =
        gsl_matrix_view_array_with_tda(&made->inverse[0][0], keys, keys, MOST_ADJUSTED);
    gsl_linalg_cholesky_decomp1(&matrix.matrix);
    gsl_linalg_cholesky_invert(&matrix.matrix);
}

/* The larger of two estimates: that for equal and independent noise, and White's, which adds up how
 * far each group's residuals pull the key, and so holds for noise that is unequal or shared. */
static double variance_from_residuals(const squares *problem, const curvature *of, size_t group,
                                      size_t key) {
    double squared = 0, pulls = 0;
    for (size_t first = 0; first < problem->count; first += group) {
        double pull = 0;
        for (size_t i = first; i < first + group; i++) {
            squared += problem->values[i] * problem->values[i];
            for (size_t b = 0; b < of->keys; b++)
                if (of->norms[b] > 0)
                    pull += of->inverse[key][b] * problem->jacobian[i * of->keys + b] /
                            of->norms[b] * problem->values[i];
        }
        pulls += pull * pull;
    }
    const double freedom = fmax(1, (double)problem->count - (double)of->keys);
    return fmax(of->inverse[key][key] * squared / freedom, pulls);
}

static size_t closest_key(const curvature *of, size_t key) {
    size_t closest = key;
    double most = 0;
    for (size_t other = 0; other < of->keys; other++) {
        const double likeness = fabs(of->inverse[key][other]) / sqrt(of->inverse[other][other]);
        if (other != key && likeness > most) {
            most = likeness;
            closest = other;
        }
    }
    return closest;
}

void find_uncertainties(const squares *problem, size_t group, double widening, const char *data,
                        tune_findings *found) {
    const tuning *work = problem->work;
    const adjusted_key *keys = work->plan.keys;
    curvature of;
    find_curvature(problem, &of);
    for (size_t i = 0; i < of.keys; i++) {
        const double inflation = of.inverse[i][i], range = keys[i].max - keys[i].min,
                     variance = group ? widening * variance_from_residuals(problem, &of, group, i)
                                      : inflation,
                     deviation = of.norms[i] > 0 && inflation < INSEPARABLE
                                     ? sqrt(variance) / of.norms[i]
                                     : INFINITY;
        found->keys[i].uncertainty = fmin(range, deviation * key_slope(&keys[i], work->best.at[i]));
        found->keys[i].determined = deviation < (inflation > ENTANGLED ? VAGUE : 1);
        if (found->keys[i].determined)
            continue;
        const size_t other = closest_key(&of, i), first = min_size(i, other);
        if (inflation > ENTANGLED)
            notes_add(&found->notes,
                      "%s: %s cannot tell %s and %s apart, so other values of them do as well; fix "
                      "one, or add data that depends on only one",
                      place_of(keys[first].from).text, data, keys[first].key,
                      keys[max_size(i, other)].key);
        else
            notes_add(&found->notes,
                      "%s: %s has too little effect on %s to be found; leave it out of adjust",
                      place_of(keys[i].from).text, keys[i].key, data);
    }
}
