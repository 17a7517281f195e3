#include "analysis/dsl/rates.h"

#include "analysis/dsl/channel_gains.h"
#include "base/threads.h"

#include <omp.h>

const char *const rate_keys[DSL_RATES] = {"down_alone_mbps",    "down_crosstalk_mbps",
                                          "down_vectored_mbps", "up_alone_mbps",
                                          "up_crosstalk_mbps",  "up_vectored_mbps"};

typedef struct {
    const dsl_plan *plan;
    const twl_network *pairs;
    size_t *sent, count; /* the tones that either direction uses */
    dsl_rates *rates;
} rate_job;

typedef struct {
    gain_workspace gains;
    size_t *bits; /* [rate_index]; whole numbers, so their sum is the same in any order */
} rate_worker;

/* min(max_bits, ⌊log₂(1 + SNR/gap)⌋) */
static int bits_of(const dsl_plan *plan, double snr) {
    const int bits = ilogb(1 + snr / plan->gap);
    return bits < plan->max_bits ? bits : plan->max_bits;
}

static void load_tone(const rate_job *job, size_t tone, const line_gains *gains, size_t *sums) {
    const dsl_plan *plan = job->plan;
    const dsl_rates *rates = job->rates;
    const size_t first = tone * (size_t)rates->lines * DSL_RATES;
    for (dsl_direction way = DSL_DOWN; way < DSL_DIRECTIONS; way++) {
        const double S = plan->density[way][tone], N = plan->noise;
        for (int line = 0; S > 0 && line < rates->lines; line++) {
            const line_gains *g = &gains[line];
            const double snrs[DSL_CONDITIONS] = {g->direct * S / N,
                                                 g->direct * S / (N + S * g->crosstalk[way]),
                                                 g->vectored[way] * S / N};
            for (dsl_condition condition = DSL_ALONE; condition < DSL_CONDITIONS; condition++) {
                const double snr = isfinite(snrs[condition]) ? snrs[condition] : 0;
                const size_t at = rate_index(line, way, condition);
                const int bits = bits_of(plan, snr);
                sums[at] += (size_t)bits;
                if (rates->snr) {
                    rates->snr[first + at] = snr;
                    rates->bits[first + at] = (uint8_t)bits;
                }
            }
        }
    }
}

static void load_pack(const rate_job *job, size_t pack, rate_worker *worker) {
    const dsl_plan *plan = job->plan;
    const int n = job->rates->lines, lanes = worker->gains.with.kernel->lanes;
    const size_t first = pack * (size_t)lanes;
    far_matrix channels[MOST_LANES];
    for (int lane = 0; lane < lanes; lane++) {
        const size_t tone = job->sent[min_size(first + (size_t)lane, job->count - 1)];
        channels[lane] =
            (far_matrix){network_matrix(job->pairs, plan->points[tone]) + (ptrdiff_t)2 * n * n,
                         (ptrdiff_t)2 * n};
    }
    const line_gains *gains = find_gains(&worker->gains, channels, plan->vectoring);
    for (size_t lane = 0; lane < min_size((size_t)lanes, job->count - first); lane++)
        load_tone(job, job->sent[first + lane], gains + lane * (size_t)n, worker->bits);
}

static void sum_rates(const rate_job *job, const rate_worker *workers, int threads) {
    for (size_t at = 0; at < (size_t)job->rates->lines * DSL_RATES; at++) {
        size_t bits = 0;
        for (int t = 0; t < threads; t++)
            bits += workers[t].bits[at];
        job->rates->mbps[at] =
            (double)bits * job->plan->symbols[at % DSL_RATES / DSL_CONDITIONS] / 1e6;
    }
}

static twl_status load_tones(arena *scratch, rate_job *job, const kernel *lanes, int threads,
                             twl_error *error) {
    const dsl_plan *plan = job->plan;
    const int n = job->rates->lines;
    job->sent = ARENA_NEW(scratch, size_t, plan->tones);
    rate_worker *workers = ARENA_NEW(scratch, rate_worker, (size_t)threads);
    for (int t = 0; workers && t < threads; t++)
        workers[t] = (rate_worker){gain_workspace_make(scratch, lanes, n),
                                   ARENA_NEW(scratch, size_t, (size_t)n * DSL_RATES)};
    if (scratch->failed || !workers || !job->sent)
        return FAIL_MEMORY(error);
    for (size_t tone = 0; tone < plan->tones; tone++)
        if (tone_is_sent(plan, tone))
            job->sent[job->count++] = tone;
    const size_t packs = divide_up(job->count, (size_t)lanes->lanes);
#pragma omp parallel num_threads(threads) if (threads > 1)
    {
        const unsigned saved = subnormals_off();
#pragma omp for schedule(dynamic, 4)
        for (size_t pack = 0; pack < packs; pack++)
            load_pack(job, pack, &workers[omp_get_thread_num()]);
        subnormals_restore(saved);
    }
    sum_rates(job, workers, threads);
    return TWL_OK;
}

twl_status find_rates(arena *memory, const dsl_plan *plan, const twl_network *pairs,
                      bool keep_tones, int threads, dsl_rates *rates, twl_error *error) {
    const int lines = pairs->ports / 2;
    const size_t width = (size_t)lines * DSL_RATES;
    const kernel *lanes;
    TRY(blas_check(error));
    TRY(kernel_choose(&lanes, error));
    *rates = (dsl_rates){lines, plan->tones, ARENA_NEW(memory, double, width), NULL, NULL};
    if (keep_tones) {
        rates->snr = ARENA_NEW(memory, double, plan->tones *width);
        rates->bits = ARENA_NEW(memory, uint8_t, plan->tones * width);
    }
    if (memory->failed)
        return FAIL_MEMORY(error);
    arena scratch = {0};
    rate_job job = {.plan = plan, .pairs = pairs, .rates = rates};
    const twl_status status =
        load_tones(&scratch, &job, lines > lanes->largest ? &kernel_lapack : lanes,
                   threads_granted(threads), error);
    arena_free(&scratch);
    return status;
}
