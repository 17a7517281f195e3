#include "study/extract/natural_modes.h"

#include "linalg/blas.h"

#include <string.h>

enum { SURVEY_POINTS = 64, MATCHING_ROUNDS = 10, MOST_SWEEPS = 20 };

typedef struct {
    const twl_network *network;
    int n;
    double *voltages, *currents, *spare;
    cplx *incident, *reflected;
    int *pivots;
} basis_search;

static bool find_currents(const basis_search *of) {
    const int n = of->n;
    for (int i = 0; i < n * n; i++) {
        of->spare[i] = of->voltages[i % n * n + i / n];
        of->currents[i] = i / n == i % n;
    }
    return LAPACKE_dgesv_work(LAPACK_COL_MAJOR, n, n, of->spare, n, of->pivots, of->currents, n) ==
           0;
}

/* v′ = currentsᵀ·(I + S)·a and i′ = voltagesᵀ·(I − S)·a, so S′ = (v′ − i′)·inv(v′ + i′). */
static bool change_basis(const basis_search *of, size_t point, cplx *out) {
    const int n = of->n, ports = 2 * n;
    const cplx *s = network_matrix(of->network, point);
    for (int row = 0; row < ports; row++)
        for (int column = 0; column < ports; column++) {
            cplx v = 0, i = 0;
            for (int k = 0, port = row / n * n; k < n; k++, port++) {
                const double own = port == column;
                v += of->currents[k * n + row % n] * (own + s[port * ports + column]);
                i += of->voltages[k * n + row % n] * (own - s[port * ports + column]);
            }
            of->incident[row * ports + column] = v + i;
            out[row * ports + column] = v - i;
        }
    return LAPACKE_zgesv_work(LAPACK_COL_MAJOR, ports, ports, of->incident, ports, of->pivots, out,
                              ports) == 0;
}

/* A line's reflection ripples about that of its own impedance, so the mean shows the mismatch.
 * Fixtures reflect more as the frequency rises, and so the top counts least. */
static bool improve_match(const basis_search *of, size_t stride) {
    const int n = of->n, ports = 2 * n;
    const size_t points = of->network->points;
    const double *f = of->network->frequencies;
    double *mean = of->currents + n * n, total = 0;
    memset(mean, 0, (size_t)(n * n) * sizeof(double));
    for (size_t k = stride; k < points; k += stride) {
        const double weight = (f[k] - f[k - stride]) * pow(1 - f[k] / f[points - 1], 2);
        if (!change_basis(of, k, of->reflected))
            return false;
        for (int i = 0; i < n * n; i++) {
            const cplx *near = of->reflected + i / n * ports + i % n;
            mean[i] += weight * creal(near[0] + near[n * ports + n]) / 2;
        }
        total += weight;
    }
    memcpy(of->spare, of->voltages, (size_t)(n * n) * sizeof(double));
    for (int i = 0; i < n * n; i++)
        for (int k = 0; k < n; k++)
            of->voltages[i] +=
                of->spare[i / n * n + k] * (mean[k * n + i % n] + mean[i % n * n + k]) / 2 / total;
    return find_currents(of);
}

static void rotate(double *a, double *b, double cosine, double sine) {
    const double first = *a;
    *a = cosine * first + sine * *b;
    *b = cosine * *b - sine * first;
}

/* One Jacobi rotation that serves all the symmetric matrices (Cardoso and Souloumiac, 1996).
 * Returns its angle. */
static double separate(const basis_search *of, double *matrices, size_t count, int p, int q) {
    const int n = of->n;
    double *const end = matrices + count * (size_t)(n * n), along = 0, across = 0;
    for (const double *m = matrices; m < end; m += n * n) {
        const double split = m[p * n + p] - m[q * n + q], coupling = 2 * m[p * n + q];
        along += split * split - coupling * coupling;
        across += 2 * split * coupling;
    }
    const double angle = atan2(across, along) / 4, cosine = cos(angle), sine = sin(angle);
    for (double *m = matrices; m < end; m += n * n) {
        for (int k = 0; k < n; k++)
            rotate(&m[p * n + k], &m[q * n + k], cosine, sine);
        for (int k = 0; k < n; k++)
            rotate(&m[k * n + p], &m[k * n + q], cosine, sine);
    }
    for (int k = 0; k < n; k++)
        rotate(&of->voltages[k * n + p], &of->voltages[k * n + q], cosine, sine);
    return fabs(angle);
}

/* Between matched ends the transmission is Q·exp(−γl)·Qᵀ, with one real rotation Q. */
static bool uncouple(const basis_search *of, size_t stride, double *matrices) {
    const int n = of->n, ports = 2 * n;
    size_t count = 0;
    for (size_t k = 0; k < of->network->points; k += stride, count += 2) {
        if (!change_basis(of, k, of->reflected))
            return false;
        double *parts = matrices + count * (size_t)(n * n);
        for (int i = 0; i < n * n; i++) {
            const cplx *forward = of->reflected + n * ports,
                       both = forward[i / n * ports + i % n] + forward[i % n * ports + i / n];
            parts[i] = creal(both);
            parts[n * n + i] = cimag(both);
        }
    }
    double turned = 1;
    for (int sweep = 0; sweep < MOST_SWEEPS && turned > 1e-6; sweep++) {
        turned = 0;
        for (int p = 0; p < n; p++)
            for (int q = 0; q < p; q++)
                turned += separate(of, matrices, count, p, q);
    }
    return find_currents(of);
}

twl_status find_natural_modes(const twl_network *network, double *voltages, double *currents,
                              cplx *s, twl_error *error) {
    const int n = network->ports / 2;
    const size_t square = (size_t)n * (size_t)n, stride = divide_up(network->points, SURVEY_POINTS);
    arena memory = {0};
    basis_search search = {.network = network, .n = n, .voltages = voltages};
    search.currents = ARENA_NEW(&memory, double, 2 * square); /* then the mean reflection */
    search.spare = ARENA_NEW(&memory, double, square);
    search.incident = ARENA_NEW(&memory, cplx, 4 * square);
    search.reflected = ARENA_NEW(&memory, cplx, 4 * square);
    search.pivots = ARENA_NEW(&memory, int, 2 * (size_t)n);
    double *matrices = ARENA_NEW(&memory, double, 2 * square * SURVEY_POINTS);
    if (memory.failed) {
        arena_free(&memory);
        return FAIL_MEMORY(error);
    }
    for (int i = 0; i < n * n; i++)
        voltages[i] = i / n == i % n;
    bool found = find_currents(&search);
    for (int round = 0; round < MATCHING_ROUNDS && found; round++)
        found = improve_match(&search, stride);
    found = found && uncouple(&search, stride, matrices);
    for (size_t k = 0; k < network->points && found; k++)
        found = change_basis(&search, k, s + k * network_elements(network));
    memcpy(currents, search.currents, square * sizeof(double));
    arena_free(&memory);
    return found ? TWL_OK
                 : FAIL(error, TWL_INVALID, "%s: it has no impedance as a line, so it is no cable",
                        network_name(network));
}
