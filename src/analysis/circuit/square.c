#include "analysis/circuit/square.h"

#include "linalg/blas.h"

enum { MOST_ROOT_STEPS = 60, TAYLOR_TERMS = 12 };

#define EACH_ENTRY(n)                                                                              \
    for (int i = 0; i < (n); i++)                                                                  \
        for (int j = 0; j < (n); j++)

square square_diagonal(int n, cplx value) {
    square made = {.n = n};
    for (int i = 0; i < n; i++)
        made.at[i][i] = value;
    return made;
}

square square_scaled(cplx factor, square a) {
    EACH_ENTRY(a.n) a.at[i][j] = times(factor, a.at[i][j]);
    return a;
}

square square_sum(square a, cplx factor, square b) {
    EACH_ENTRY(a.n) a.at[i][j] += times(factor, b.at[i][j]);
    return a;
}

square square_product(square a, square b) {
    square made = {.n = a.n};
    for (int k = 0; k < a.n; k++)
        EACH_ENTRY(a.n) made.at[i][j] += times(a.at[i][k], b.at[k][j]);
    return made;
}

square square_transposed(square a) {
    square made = {.n = a.n};
    EACH_ENTRY(a.n) made.at[i][j] = a.at[j][i];
    return made;
}

square square_inverse(square a) {
    /* The spare rows cover OpenBLAS's kernels, which read a little past a matrix. */
    cplx factors[MOST_ROWS + 1][MOST_ROWS] = {{0}}, solved[MOST_ROWS + 1][MOST_ROWS] = {{0}};
    int pivots[MOST_ROWS];
    EACH_ENTRY(a.n) {
        factors[i][j] = a.at[i][j];
        solved[i][j] = i == j;
    }
    const int info = LAPACKE_zgesv_work(LAPACK_COL_MAJOR, a.n, a.n, factors[0], MOST_ROWS, pivots,
                                        solved[0], MOST_ROWS);
    EACH_ENTRY(a.n) a.at[i][j] = info ? NAN : solved[i][j];
    return a;
}

square square_real(square a) {
    EACH_ENTRY(a.n) a.at[i][j] = creal(a.at[i][j]);
    return a;
}

double square_norm(square a) {
    double most = 0;
    for (int i = 0; i < a.n; i++) {
        double sum = 0;
        for (int j = 0; j < a.n; j++)
            sum += sqrt(power_of(a.at[i][j]));
        most = max_or_nan(most, sum);
    }
    return most;
}

double square_column_length(const square *a, int column) {
    double sum = 0;
    for (int i = 0; i < a->n; i++)
        sum += power_of(a->at[i][column]);
    return sqrt(sum);
}

/* Denman and Beavers (1976). It needs no eigenvectors, so equal eigenvalues do no harm. */
square square_root(square a) {
    const double size = square_norm(a);
    square y = square_scaled(1 / size, a), z = square_diagonal(a.n, 1);
    for (int step = 0; step < MOST_ROOT_STEPS; step++) {
        const square last = y;
        y = square_scaled(0.5, square_sum(y, 1, square_inverse(z)));
        z = square_scaled(0.5, square_sum(z, 1, square_inverse(last)));
        if (!(square_norm(square_sum(y, -1, last)) > 1e-9))
            break;
    }
    return square_scaled(sqrt(size), y);
}

/* Taylor's series of a/2ᵏ, squared k times. */
square square_exponential(square a) {
    const double size = square_norm(a);
    const int halvings = isfinite(size) && size > 0.25 ? ilogb(size) + 3 : 0;
    const square one = square_diagonal(a.n, 1);
    square sum = one;
    for (int k = TAYLOR_TERMS; k > 0; k--)
        sum = square_sum(one, ldexp(1.0 / k, -halvings), square_product(a, sum));
    for (int k = 0; k < halvings; k++)
        sum = square_product(sum, sum);
    return sum;
}
