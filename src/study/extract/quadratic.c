#include "study/extract/quadratic.h"

#include "linalg/blas.h"

#include <math.h>

#define DIAGONAL_GUARD 1e-13 /* relative: keeps round-off from making the curvature indefinite */

/* Holds the unknowns that are not loose at zero. */
static bool solve_for(const quadratic *of, const bool *loose, double *x) {
    double matrix[MOST_UNKNOWNS * MOST_UNKNOWNS];
    const int n = of->n;
    for (int i = 0; i < n; i++) {
        for (int j = 0; j < n; j++)
            matrix[i * n + j] = loose[i] && loose[j] ? of->curvature[i * n + j] : i == j;
        matrix[i * n + i] *= 1 + DIAGONAL_GUARD;
        x[i] = loose[i] ? of->slope[i] : 0;
    }
    bool solved = LAPACKE_dposv_work(LAPACK_COL_MAJOR, 'L', n, 1, matrix, n, x, n) == 0;
    for (int i = 0; i < n; i++)
        solved &= isfinite(x[i]) != 0;
    return solved;
}

bool quadratic_least(const quadratic *of, double *x) {
    bool loose[MOST_UNKNOWNS];
    for (int i = 0; i < MOST_UNKNOWNS; i++)
        loose[i] = true;
    return solve_for(of, loose, x);
}

/* The held unknown that gains most from rising, or -1. */
static int best_to_release(const quadratic *of, const bool *loose, const double *x) {
    int best = -1;
    double most = 1e-4;
    for (int i = 0; i < of->n; i++) {
        double pull = of->slope[i];
        for (int j = 0; j < of->n; j++)
            pull -= of->curvature[i * of->n + j] * x[j];
        pull /= sqrt(of->curvature[i * of->n + i]);
        if (!loose[i] && pull > most) {
            most = pull;
            best = i;
        }
    }
    return best;
}

bool quadratic_least_non_negative(const quadratic *of, double *x) {
    bool loose[MOST_UNKNOWNS] = {false};
    double aim[MOST_UNKNOWNS];
    for (int i = 0; i < of->n; i++)
        loose[i] = x[i] > 0;
    for (int round = 0; round < 4 * of->n; round++) {
        if (!solve_for(of, loose, aim))
            return false;
        int blocked = -1;
        double share = 1;
        for (int i = 0; i < of->n; i++)
            if (aim[i] < 0 && x[i] / (x[i] - aim[i]) < share) {
                share = x[i] / (x[i] - aim[i]);
                blocked = i;
            }
        for (int i = 0; i < of->n; i++)
            x[i] = i == blocked ? 0 : fmax(0, x[i] + share * (aim[i] - x[i]));
        const int changed = blocked >= 0 ? blocked : best_to_release(of, loose, x);
        if (changed < 0)
            break;
        loose[changed] = blocked < 0;
    }
    return true;
}
