#include "analysis/dsl/channel_gains.h"

/* A matrix whose entries are at most 1, and whose inverse has one of this size, is singular but for
 * round-off. */
#define LARGEST_INVERSE 1e13

gain_workspace gain_workspace_make(arena *memory, const kernel *lanes, int lines) {
    const size_t count = (size_t)lines * (size_t)lanes->lanes;
    return (gain_workspace){algebra_make(memory, lanes, lines), ARENA_NEW(memory, double, count),
                            ARENA_NEW(memory, double, count), ARENA_NEW(memory, line_gains, count)};
}

static cplx entry(const far_matrix *H, int victim, int disturber) {
    return H->h[victim * H->stride + disturber];
}

static void find_plain_gains(int n, const far_matrix *H, line_gains *gains) {
    for (int i = 0; i < n; i++)
        gains[i] = (line_gains){.direct = power_of(entry(H, i, i))};
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++) {
            const double power = i == j ? 0 : power_of(entry(H, i, j));
            gains[i].crosstalk[DSL_DOWN] += power;
            gains[j].crosstalk[DSL_UP] += power;
        }
}

static double scale_of(double power) {
    return power > 0 ? 1 / sqrt(power) : 1;
}

/* A = diag(rows)·H·diag(columns), with rows and then columns of norm 1, so that lines of unlike
 * lengths neither look singular nor need pivoting. */
static void equilibrate(const algebra *with, const far_matrix *H, const line_gains *gains,
                        double *rows, double *columns, double *A, int lane) {
    const int n = with->n;
    for (int i = 0; i < n; i++) {
        rows[i] = scale_of(gains[i].direct + gains[i].crosstalk[DSL_DOWN]);
        columns[i] = 0;
    }
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
            columns[j] += power_of(entry(H, i, j) * rows[i]);
    for (int j = 0; j < n; j++)
        columns[j] = scale_of(columns[j]);
    size_t at = 0;
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
            lane_set(A, with->kernel->lanes, at++, lane, entry(H, i, j) * rows[i] * columns[j]);
}

static bool is_regular(const algebra *with, const double *inverse, int lane) {
    double size = 0;
    for (size_t at = 0; at < (size_t)with->n * (size_t)with->n; at++)
        size += power_of(lane_get(inverse, with->kernel->lanes, at, lane));
    return size < LARGEST_INVERSE * LARGEST_INVERSE;
}

/* Down, |hᵢᵢ|²/β², where β is the largest row norm of H⁻¹·diag(H). Up, 1/‖column i of H⁻¹‖². */
static void find_linear_gains(const algebra *with, const double *inverse, int lane,
                              const double *rows, const double *columns, line_gains *gains) {
    const int n = with->n;
    double beta_squared = 0;
    size_t at = 0;
    for (int i = 0; i < n; i++) {
        double row = 0;
        for (int j = 0; j < n; j++) {
            const double power =
                power_of(lane_get(inverse, with->kernel->lanes, at++, lane) * columns[i] * rows[j]);
            row += power * gains[j].direct;
            gains[j].vectored[DSL_UP] += power;
        }
        beta_squared = max_or_nan(beta_squared, row);
    }
    for (int i = 0; i < n; i++) {
        gains[i].vectored[DSL_DOWN] = beta_squared > 0 ? gains[i].direct / beta_squared : 0;
        gains[i].vectored[DSL_UP] = 1 / gains[i].vectored[DSL_UP];
    }
}

/* v -= q·(qᴴv)/power. Each is n real parts and then n imaginary parts. */
static void project_out(int n, double *restrict v, const double *restrict q, double power) {
    double re = 0, im = 0;
#pragma omp simd reduction(+ : re, im)
    for (int k = 0; k < n; k++) {
        re += q[k] * v[k] + q[n + k] * v[n + k];
        im += q[k] * v[n + k] - q[n + k] * v[k];
    }
    re /= power;
    im /= power;
#pragma omp simd
    for (int k = 0; k < n; k++) {
        v[k] -= re * q[k] - im * q[n + k];
        v[n + k] -= re * q[n + k] + im * q[k];
    }
}

/* |rᵢᵢ|², by modified Gram-Schmidt. Down factors Hᴴ and up factors Hᵀ. These are conjugates, so the
 * rows of H give both. */
static void find_thp_gains(int n, const far_matrix *H, double *vectors, line_gains *gains) {
    for (int i = 0; i < n; i++) {
        double *v = vectors + (ptrdiff_t)2 * n * i, power = 0;
        for (int k = 0; k < n; k++) {
            v[k] = creal(entry(H, i, k));
            v[n + k] = cimag(entry(H, i, k));
        }
        for (int j = 0; j < i; j++)
            if (gains[j].vectored[DSL_DOWN] > 0)
                project_out(n, v, vectors + (ptrdiff_t)2 * n * j, gains[j].vectored[DSL_DOWN]);
        for (int k = 0; k < 2 * n; k++)
            power += v[k] * v[k];
        gains[i].vectored[DSL_DOWN] = gains[i].vectored[DSL_UP] = power;
    }
}

const line_gains *find_gains(gain_workspace *work, const far_matrix *channels,
                             dsl_vectoring vectoring) {
    algebra *with = &work->with;
    const int n = with->n, lanes = with->kernel->lanes;
    double *A = with->scratch[0], *inverse = with->scratch[1];
    for (int lane = 0, at = 0; lane < lanes; lane++, at += n) {
        find_plain_gains(n, &channels[lane], work->gains + at);
        equilibrate(with, &channels[lane], work->gains + at, work->row_scales + at,
                    work->column_scales + at, A, lane);
    }
    pack_invert(with, inverse, 0, A);
    for (int lane = 0, at = 0; lane < lanes; lane++, at += n) {
        if (!is_regular(with, inverse, lane))
            continue;
        if (vectoring == DSL_THP)
            find_thp_gains(n, &channels[lane], with->scratch[2], work->gains + at);
        else
            find_linear_gains(with, inverse, lane, work->row_scales + at, work->column_scales + at,
                              work->gains + at);
    }
    return work->gains;
}
