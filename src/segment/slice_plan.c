#include "segment/slice_plan.h"

#include <stdlib.h>
#include <string.h>

#define LONGEST_SLICE 1.7  /* radians */
#define SECOND_ORDER 5e-4  /* the tolerance on products of two shapes, which give 40 dB a decade */
#define WHOLE_CABLE 3e-3   /* the same, summed over all slices, since it need not cancel */
#define LARGEST_MINOR 0.02 /* in a slice; products of two minor parts are left out */
#define SAMPLE_BYTES 24e6  /* of a block's slices */

enum { PROBES = 17, FEWEST_SECTIONS = 4, MOST_SLICE_SECTIONS = 64, MOST_DIRECTIONS = 6 };

/* The cable at frequencies spread evenly in log f, the highest last. */
typedef struct {
    const cable *of;
    size_t size;
    double f[PROBES], phase[PROBES]; /* the latter in a slice */
    cplx weights[PROBES][MOST_TERMS];
    cplx *rest[2]; /* of Z and of Y, without s·L */
} probes;

/* The fewest factors for which size·phase^(factors − spared)/(factors − spared)! is small enough.
 */
static int order_for(double size, double phase, int spared, double tolerance) {
    int order = spared;
    for (; size > tolerance && order <= MOST_ORDER; order++)
        size *= phase / (order + 1 - spared);
    return order;
}

static int larger(int a, int b) {
    return a > b ? a : b;
}

static double norm_of(size_t size, const double *values, size_t stride) {
    double sum = 0;
    for (size_t i = 0; i < size; i++)
        sum += values[i * stride] * values[i * stride];
    return sqrt(sum);
}

/* Takes directions out of one side's rest, largest first, until what is left does not matter. Such
 * a part has no shape of its own, so it acts only in a product with one. False if it is too large.
 */
static bool add_directions(slice_plan *plan, const probes *at, bool shunt, arena *memory) {
    const size_t size = at->size;
    double *rest = (double *)at->rest[shunt];
    const double scale =
        at->phase[PROBES - 1] / (2 * PI * plan->top * norm_of(size, plan->means[shunt], 1));
    for (int found = 0;; found++) {
        double largest = 0, gravest = 0, *best = rest;
        int order = 2;
        for (size_t column = 0; column < 2 * (size_t)PROBES; column++) {
            double *values = rest + column / 2 * 2 * size + column % 2;
            const double own = scale * norm_of(size, values, 2), phase = at->phase[column / 2];
            order = larger(order, order_for(own, phase, 1, SLICE_TOLERANCE));
            largest = max_or_nan(largest, own);
            /* At low frequency it competes with products of two shapes, which are small there. */
            const double gravity = own / fmin(1, 0.01 + 10 * phase);
            if (gravity > gravest) {
                gravest = gravity;
                best = values;
            }
        }
        if (!(gravest > SLICE_TOLERANCE && largest < LARGEST_MINOR) || found == MOST_DIRECTIONS)
            return largest <= SLICE_TOLERANCE;
        double *direction = ARENA_NEW(memory, double, size);
        if (!direction)
            return false;
        const double length = norm_of(size, best, 2);
        for (size_t i = 0; i < size; i++)
            direction[i] = best[2 * i] / length;
        plan->minors[plan->minor_count++] = (slice_minor){shunt, -1, direction, order};
        for (cplx *matrix = at->rest[shunt]; matrix < at->rest[shunt] + PROBES * size;
             matrix += size) {
            cplx share = 0;
            for (size_t i = 0; i < size; i++)
                share += matrix[i] * direction[i];
            for (size_t i = 0; i < size; i++)
                matrix[i] -= share * direction[i];
        }
    }
}

/* A shape is taken to be as large as the first. False if the first of a side is not s times one. */
static bool add_shapes(slice_plan *plan, const probes *at, double slices) {
    for (int term = 0; term < cable_terms(at->of); term++) {
        const bool principal = term == 0 || term == at->of->series_terms;
        int order = principal ? 3 : 1;
        for (size_t k = 0; k < PROBES; k++) {
            const cplx relative = at->weights[k][term] / CMPLX(0, 2 * PI * at->f[k]);
            if (principal && !(cabs(relative - 1) < 1e-12))
                return false;
            order = larger(order, order_for(cabs(relative), at->phase[k], 0, SLICE_TOLERANCE));
            order = larger(order, order_for(cabs(relative), at->phase[k], 1, SECOND_ORDER));
        }
        if (principal)
            plan->order =
                larger(order, order_for(1, at->phase[PROBES - 1], 0, WHOLE_CABLE / slices));
        else
            plan->minors[plan->minor_count++] =
                (slice_minor){term > at->of->series_terms, term, NULL, order};
    }
    for (int i = 0; i < plan->minor_count; i++)
        plan->order = larger(plan->order, plan->minors[i].order);
    return plan->order <= MOST_ORDER;
}

static void take_probes(probes *at, slice_plan *plan, double lowest) {
    for (size_t k = PROBES; k-- > 0;) {
        const double f = at->f[k] =
            plan->top * pow(lowest / plan->top, 1 - (double)k / (PROBES - 1));
        at->of->model->mean(at->of, f, at->rest[0] + k * at->size, at->rest[1] + k * at->size,
                            at->weights[k]);
        for (size_t i = 0; i < 2 * at->size; i++) {
            cplx *entry = at->rest[i / at->size] + k * at->size + i % at->size;
            double *mean = plan->means[i / at->size] + i % at->size;
            if (k == PROBES - 1)
                *mean = cimag(*entry) / (2 * PI * f);
            *entry -= CMPLX(0, 2 * PI * f * *mean);
        }
    }
}

twl_status slice_plan_choose(slice_plan *plan, const cutting *cut, size_t sections,
                             const double *frequencies, size_t points, arena *memory,
                             twl_error *error) {
    *plan = (slice_plan){.top = frequencies[points - 1]};
    const cable *of = cut->cable;
    if (!of->series_terms || !of->shunt_terms || plan->top == 0)
        return TWL_OK;
    probes at = {.of = of, .size = cable_elements(of)};
    plan->means[0] = ARENA_NEW(memory, double, at.size);
    plan->means[1] = ARENA_NEW(memory, double, at.size);
    at.rest[0] = calloc((size_t)2 * PROBES * at.size, sizeof(cplx));
    if (!at.rest[0] || memory->failed) {
        free(at.rest[0]);
        return FAIL_MEMORY(error);
    }
    at.rest[1] = at.rest[0] + PROBES * at.size;
    const double phase = mean_line_at(of, plan->top, at.rest[0]).fastest * cutting_section(cut);
    for (size_t count = MOST_SLICE_SECTIONS; count >= FEWEST_SECTIONS && !plan->sections;
         count /= 2) {
        if (phase * (double)count > LONGEST_SLICE || SLICES_IN_BLOCK * count > sections ||
            (double)(SLICES_IN_BLOCK * count * sample_size(cut) * sizeof(double)) > SAMPLE_BYTES)
            continue;
        take_probes(&at, plan, frequencies[frequencies[0] == 0]);
        for (size_t k = 0; k < PROBES; k++)
            at.phase[k] = phase * (double)count * at.f[k] / plan->top;
        plan->minor_count = 0;
        if (add_directions(plan, &at, false, memory) && add_directions(plan, &at, true, memory) &&
            add_shapes(plan, &at, (double)cut->count / (double)count))
            plan->sections = count;
    }
    free(at.rest[0]);
    return memory->failed ? FAIL_MEMORY(error) : TWL_OK;
}

double slice_products(const slice_plan *plan) {
    double count = 4 * plan->order - 5;
    for (int i = 0; i < plan->minor_count; i++)
        count += 3 * (plan->minors[i].order - 1);
    return count;
}

int slice_terms(const slice_plan *plan) {
    int count = plan->order;
    for (int i = 0; i < plan->minor_count; i++)
        count += plan->minors[i].order;
    return count;
}
