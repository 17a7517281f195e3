#include "segment/cutting.h"

#include "base/number.h"

#include <stdlib.h>

/* Each keeps the error well under 0.05 dB; see docs/method.md. */
#define STEPS_PER_LAY 6.0
#define RADIANS_PER_STEP 0.5

#define MOST_CORRELATION_LENGTHS 1e8

mean_line mean_line_at(const cable *of, double f, cplx *spare) {
    const int n = of->layout.modes;
    cplx *z = spare, *y = spare + cable_elements(of), weights[MOST_TERMS];
    of->model->mean(of, f, z, y, weights);
    mean_line line = {0};
    for (int i = 0; i < n; i++) {
        line.z += z[i * n + i] / n;
        line.y += y[i * n + i] / n;
        cplx square = 0;
        for (int j = 0; j < n; j++)
            square += z[i * n + j] * y[j * n + i];
        const double size = sqrt(power_of(square));
        line.mean_square += square / n;
        line.fastest = fmax(line.fastest, sqrt(size));
        line.lossiest = fmax(line.lossiest, sqrt(fmax(0, size + creal(square)) / 2));
    }
    return line;
}

static twl_status choose_step(const cutting *cut, double highest_frequency, double *step,
                              twl_error *error) {
    const cable *of = cut->cable;
    cplx *spare = calloc(2 * cable_elements(of), sizeof(cplx));
    if (!spare)
        return FAIL_MEMORY(error);
    const double gamma = of->model->prepare ? 2 * PI * highest_frequency * of->slowness
                                            : mean_line_at(of, highest_frequency, spare).fastest;
    free(spare);
    *step = gamma > 0 ? RADIANS_PER_STEP / gamma : INFINITY;
    if (of->shortest_lay > 0)
        *step = fmin(*step, of->shortest_lay / STEPS_PER_LAY);
    if (of->shortest_correlation > 0)
        *step = fmin(*step, of->shortest_correlation);
    /* A wandering lay couples at its kinks, which a step that lay across one would blunt. */
    const double divided = of->period > 0 ? of->period : of->kink_spacing;
    if (divided > 0)
        *step = divided / ceil(divided / *step * (1 - 1e-12));
    return TWL_OK;
}

/* The fewest steps that span whole periods, to within the rounding of the lengths themselves. */
static size_t steps_to_repeat(const cutting *cut) {
    if (!cable_terms(cut->cable))
        return 1;
    for (int periods = 1; cut->cable->period > 0 && periods <= 1000; periods++) {
        const double steps = periods * cut->cable->period / cut->step;
        if (steps < MOST_SECTIONS && fabs(steps - round(steps)) < 5e-16 * steps)
            return (size_t)round(steps);
    }
    return 0;
}

twl_status cutting_plan(cutting *cut, const cable *of, double start, double length, double section,
                        double highest_frequency, twl_error *error) {
    *cut = (cutting){.cable = of,
                     .start = start,
                     .origin = start,
                     .length = length,
                     .step = section > 0 ? section : length,
                     .per_step = 1};
    if (length == 0)
        return TWL_OK;
    if (section == 0 && cable_terms(of)) {
        cut->per_step = 2;
        TRY(choose_step(cut, highest_frequency, &cut->step, error));
        if (of->kink_spacing > 0)
            cut->origin = fmin(start, floor(start / cut->step * (1 + 1e-12)) * cut->step);
    }
    const double covered = length + (start - cut->origin);
    const double steps = fmax(1, ceil(covered / cut->step * (1 - 1e-12)));
    if (!(steps * (double)cut->per_step <= MOST_SECTIONS))
        return FAIL(error, TWL_INVALID,
                    "%s in sections of %s makes %.3g sections; the limit is %d, so use a shorter "
                    "cable or longer sections",
                    si_label(length, "m").text, si_label(cutting_section(cut), "m").text,
                    steps * (double)cut->per_step, MOST_SECTIONS);
    if (of->shortest_correlation > 0 &&
        start + length > MOST_CORRELATION_LENGTHS * of->shortest_correlation)
        return FAIL(error, TWL_INVALID,
                    "the cable is %.3g correlation lengths long; the limit is %g",
                    (start + length) / of->shortest_correlation, MOST_CORRELATION_LENGTHS);
    if (cut->per_step == 1)
        cut->step = length / steps;
    cut->count = cut->regular = (size_t)steps * cut->per_step;
    if (fabs(steps * cut->step - covered) > 1e-15 * covered)
        cut->regular -= cut->per_step;
    cut->period = steps_to_repeat(cut) * cut->per_step;
    return TWL_OK;
}

static span span_of_step(const cutting *cut, size_t step) {
    const double from = cut->origin + (double)step * cut->step;
    if (cut->per_step == 1)
        return (span){from + cut->step / 2, from + cut->step / 2};
    return (span){fmax(from, cut->start), step * cut->per_step < cut->regular
                                              ? cut->origin + (double)(step + 1) * cut->step
                                              : cut->start + cut->length};
}

void cutting_sample(const cutting *cut, void *walk, size_t first, size_t count, double *samples,
                    double *spare) {
    const size_t shapes = sample_size(cut) - 1, end = (first + count) / cut->per_step;
    for (size_t step = first / cut->per_step; step < end;) {
        span spans[MOST_SPANS];
        const size_t batch = min_size(MOST_SPANS, end - step);
        for (size_t i = 0; i < batch; i++)
            spans[i] = span_of_step(cut, step + i);
        if (shapes)
            cut->cable->model->vary(cut->cable, walk, spans, batch, spare);
        for (size_t i = 0; i < batch; i++, step++) {
            const double *mean = spare + 2 * i * shapes, *tilt = mean + shapes;
            const bool whole = cut->per_step == 1 || (step * cut->per_step < cut->regular &&
                                                      (step || cut->origin == cut->start));
            for (size_t half = 0; half < cut->per_step; half++) {
                const double side = cut->per_step == 1 ? 0 : half ? 1 : -1;
                *samples++ = whole ? cutting_section(cut) : (spans[i].to - spans[i].from) / 2;
                for (size_t k = 0; k < shapes; k++)
                    *samples++ = mean[k] + side * tilt[k];
            }
        }
    }
}
