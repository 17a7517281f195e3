/* Times a general Table 2 step, the matrix products and the peak FMA rate of a core, as JSON. */
#include "base/monitor.h"
#include "network/cascade.h"

#include <cblas.h>
#include <lapacke.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define TRIAL_SECONDS 0.01
enum { TRIALS = 10 };

typedef struct {
    algebra with;
    decomposed one, two, out;
} operands;

typedef struct {
    void (*call)(operands *);
    operands on;
    double best; /* seconds for each call and lane */
} contender;

/* They take turns, so that a slow spell of the machine falls on all of them alike. */
static void race(contender *field, size_t count) {
    for (int trial = 0; trial < TRIALS; trial++)
        for (contender *each = field; each < field + count; each++) {
            const double calls =
                trial ? ceil(TRIAL_SECONDS / each->best / each->on.with.kernel->lanes) : 3;
            const double start = seconds_now();
            for (long i = 0; i < (long)calls; i++)
                each->call(&each->on);
            const double taken = (seconds_now() - start) / calls / each->on.with.kernel->lanes;
            each->best = trial > 1 ? fmin(each->best, taken) : taken;
        }
}

static void our_step(operands *on) {
    cascade_s(&on->with, &on->out, &on->one, &on->two);
}

static void complex_product(operands *on) {
    pack_multiply(&on->with, on->out.ii, on->one.ii, on->two.ii);
}

/* A real pack is half the size of a complex one, so it fits in the same place. */
static void real_product(operands *on) {
    on->with.kernel->add_real_product(on->with.n, on->out.ii, on->one.ii, on->two.ii);
}

static void gemm(int n, double *c, double keep, double alpha, const double *a, const double *b) {
    const cplx scale = alpha, kept = keep;
    cblas_zgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, n, n, n, &scale, a, n, b, n, &kept, c,
                n);
}

/* The fairest plain loop: column-major _work calls, no allocation, one factorisation, one solve for
 * both right-hand sides, and no inverse. */
static void lapack_step(operands *on) {
    const int n = on->with.n;
    const size_t bytes = on->with.size * sizeof(double);
    double *m = on->with.scratch[0], *spare = on->with.scratch[1];
    double *forward = on->out.ii + 4 * on->with.size, *turned = forward + on->with.size;
    gemm(n, m, 0, -1, on->one.oo, on->two.ii);
    for (int i = 0; i < n; i++)
        m[2 * i * (n + 1)] += 1;
    memcpy(forward, on->one.oi, bytes);
    gemm(n, turned, 0, 1, on->one.oo, on->two.io);
    LAPACKE_zgetrf_work(LAPACK_COL_MAJOR, n, n, (cplx *)m, n, on->with.pivots);
    LAPACKE_zgetrs_work(LAPACK_COL_MAJOR, 'N', n, 2 * n, (cplx *)m, n, on->with.pivots,
                        (cplx *)forward, n);
    gemm(n, on->out.oi, 0, 1, on->two.oi, forward);
    memcpy(on->out.oo, on->two.oo, bytes);
    gemm(n, on->out.oo, 1, 1, on->two.oi, turned);
    gemm(n, spare, 0, 1, on->two.ii, forward);
    memcpy(on->out.ii, on->one.ii, bytes);
    gemm(n, on->out.ii, 1, 1, on->one.io, spare);
    memcpy(spare, on->two.io, bytes);
    gemm(n, spare, 1, 1, on->two.ii, turned);
    gemm(n, on->out.io, 0, 1, on->one.io, spare);
}

static contender entrant(arena *memory, const kernel *lanes, int n, void (*call)(operands *)) {
    operands on = {.with = algebra_make(memory, lanes, n)};
    double *packs = algebra_packs(memory, &on.with, 14);
    if (memory->failed)
        exit(1);
    for (size_t i = 0; i < 8 * on.with.size; i++)
        packs[i] = (drand48() - 0.5) * 0.6 / sqrt(n);
    on.one = decomposed_at(&on.with, packs, 0);
    on.two = decomposed_at(&on.with, packs, 1);
    on.out = decomposed_at(&on.with, packs, 2);
    return (contender){call, on, 0};
}

enum { CHAINS = 12, ROUNDS = 1000 };

/* Independent multiply-adds in registers. The empty asm keeps the compiler from folding them. */
#ifdef __x86_64__
#include <immintrin.h>
#define PEAK_LOOP(type, set, multiply_add)                                                         \
    type sums[CHAINS], factor = set(0.5);                                                          \
    _Pragma("GCC unroll 12") for (int i = 0; i < CHAINS; i++) sums[i] = set(on->with.n + i);       \
    for (int round = 0; round < ROUNDS; round++) {                                                 \
        _Pragma("GCC unroll 12") for (int i = 0; i < CHAINS; i++) {                                \
            sums[i] = multiply_add(sums[i], factor, factor);                                       \
            __asm__ volatile("" : "+x"(sums[i]));                                                  \
        }                                                                                          \
    }

__attribute__((target("avx512f"))) static void peak_avx512(operands *on) {
    PEAK_LOOP(__m512d, _mm512_set1_pd, _mm512_fmadd_pd)
}

__attribute__((target("avx2,fma"))) static void peak_avx2(operands *on) {
    PEAK_LOOP(__m256d, _mm256_set1_pd, _mm256_fmadd_pd)
}
#endif

/* Without fused instructions there is no such peak to time. */
static void (*peak_loop(const kernel *lanes))(operands *) {
#ifdef __x86_64__
    if (lanes != &kernel_baseline)
        return lanes == &kernel_avx512 ? peak_avx512 : peak_avx2;
#endif
    (void)lanes;
    return NULL;
}

int main(int argc, char **argv) {
    const kernel *lanes;
    twl_error error;
    if (kernel_choose(&lanes, &error) != TWL_OK) {
        fprintf(stderr, "%s\n", error.message);
        return 1;
    }
    printf("{\"kernel\": \"%s\", \"largest\": %d, \"sizes\": {", lanes->name, lanes->largest);
    for (int i = 1; i < argc; i++) {
        const int n = (int)strtol(argv[i], NULL, 10);
        arena memory = {0};
        contender field[] = {entrant(&memory, lanes, n, our_step),
                             entrant(&memory, &kernel_lapack, n, our_step),
                             entrant(&memory, &kernel_lapack, n, lapack_step),
                             entrant(&memory, lanes, n, complex_product),
                             entrant(&memory, lanes, n, real_product),
                             entrant(&memory, lanes, 1, peak_loop(lanes))};
        const contender *peak = &field[COUNT_OF(field) - 1];
        race(field, COUNT_OF(field) - !peak->call);
        printf("%s\"%d\": {\"lanes\": %g, \"matrix\": %g, \"loop\": %g, "
               "\"complex\": %g, \"real\": %g, \"peak\": %g}",
               i > 1 ? ", " : "", n, field[0].best, field[1].best, field[2].best, field[3].best,
               field[4].best, peak->call ? CHAINS * ROUNDS / peak->best : 0);
        arena_free(&memory);
    }
    puts("}}");
    return 0;
}
