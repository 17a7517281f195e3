/* Loss rounds an echo and delays its steepest point. With the echo's spectrum A·exp(−jφ), that
 * point is taken at the mean of the phase delay φ/ω, weighted by f·A. This is exact for a plain
 * delay, and for the skin effect. */
#include "analysis/echo_scale.h"

#include "analysis/step_response.h"

enum { TONES = 120, MARKS_PER_CABLE = 16 };

#define TONE_STEP 0.12 /* in ln f */

static double tone(double rise, size_t k) {
    return FULL_BAND / rise * exp(-TONE_STEP * (double)k);
}

/* `gamma` has the nepers and radians of one way, at each tone. */
static echo_mark mark_of(const cplx *gamma, double rise, double distance) {
    double sizes[TONES], weight = 0, sum = 0, slope = 0;
    for (size_t k = 0; k < TONES; k++) {
        const double f = tone(rise, k);
        sizes[k] =
            f * edge_spectrum(rise, f) * exp(-2 * (creal(gamma[k]) - creal(gamma[TONES - 1])));
        weight += f * sizes[k];
        sum += sizes[k] * cimag(gamma[k]) / PI;
    }
    const double time = sum / weight;
    for (size_t k = 0; k < TONES; k++)
        slope +=
            2 * TONE_STEP * sizes[k] * cos(2 * PI * tone(rise, k) * time - 2 * cimag(gamma[k]));
    return (echo_mark){time, distance, fmax(0, slope) * exp(-2 * creal(gamma[TONES - 1]))};
}

static cplx gamma_of(const cable *of, int pair, double f, cplx *spare) {
    cplx *z = spare, *y = spare + cable_elements(of), weights[MOST_TERMS];
    const int own = pair * (of->layout.modes + 1);
    of->model->mean(of, f, z, y, weights);
    const cplx gamma = csqrt(z[own] * y[own]);
    return CMPLX(fabs(creal(gamma)), fabs(cimag(gamma)));
}

static cplx *spare_for(arena *memory, const loop *path) {
    size_t modes = (size_t)path->layout.modes;
    for (size_t i = 0; i < path->count; i++)
        modes = max_size(modes, (size_t)path->elements[i]->layout.modes);
    return ARENA_NEW(memory, cplx, 8 * modes * modes);
}

double cables_round_trip(arena *memory, const loop *path, double f) {
    cplx *spare = spare_for(memory, path);
    double sum = 0;
    for (size_t i = 0; spare && i < path->count; i++) {
        const cutting *cut = &path->elements[i]->cut;
        double slowest = 0;
        for (int pair = 0; cut->cable && pair < cut->cable->layout.pairs; pair++)
            slowest = fmax(slowest, cimag(gamma_of(cut->cable, pair, f, spare)));
        sum += cut->length * slowest / (PI * f);
    }
    return sum;
}

/* Which of the element's own pairs lies on the loop's pair, or -1. */
static int own_pair(const loop_element *element, int pair) {
    for (int i = 0; i < element->width; i++)
        if (element_pair(element, i) == pair)
            return i % element->layout.pairs;
    return -1;
}

static void add_mark(echo_scale *scale, echo_mark mark) {
    if (!scale->count || mark.time > scale->marks[scale->count - 1].time)
        scale->marks[scale->count++] = mark;
}

/* A file takes time, but has no length. */
static double file_delay(const loop_element *element, const loop *path, int own, cplx *spare) {
    const size_t k = (path->points + path->extra) / 2;
    double lags[MOST_WIRES] = {0};
    element->kind->add_lags(element, path, k, spare, lags);
    return fmax(0, lags[own]) / (2 * PI * path->grid[k]);
}

echo_scale scale_of_loop(arena *memory, const loop *path, int pair, twl_end from, double rise,
                         double otherwise) {
    echo_scale scale = {ARENA_NEW(memory, echo_mark, 2 + MARKS_PER_CABLE * path->count), 0};
    cplx *spare = spare_for(memory, path), gamma[TONES] = {0}, each[TONES];
    if (!scale.marks || !spare)
        return scale;
    const loop_element *element = path->first;
    while (from == TWL_FAR && element && element->next)
        element = element->next;
    double distance = 0;
    add_mark(&scale, mark_of(gamma, rise, 0));
    for (; element; element = from == TWL_FAR ? element->previous : element->next) {
        const int own = own_pair(element, pair);
        const cutting *cut = &element->cut;
        if (own < 0 || !(cut->cable || element_describe(element).stored))
            continue;
        const double length = cut->length / MARKS_PER_CABLE,
                     delay = cut->cable ? 0 : file_delay(element, path, own, spare);
        for (size_t k = 0; k < TONES; k++)
            each[k] = cut->cable ? length * gamma_of(cut->cable, own, tone(rise, k), spare)
                                 : CMPLX(0, 2 * PI * tone(rise, k) * delay / MARKS_PER_CABLE);
        for (int part = 0; part < MARKS_PER_CABLE; part++) {
            for (size_t k = 0; k < TONES; k++)
                gamma[k] += each[k];
            add_mark(&scale, mark_of(gamma, rise, distance += length));
        }
    }
    if (scale.count < 2 || distance == 0) {
        scale.marks[1] = (echo_mark){rise, otherwise * rise / 2, scale.marks[0].slope};
        scale.count = 2;
    }
    return scale;
}

/* Notches are echoes and not loss, so each tone takes the most that passes there or higher. */
static void find_nepers(const twl_network *network, size_t through, double rise, double *nepers) {
    size_t point = network->points - 1;
    double most = 1e-30;
    for (size_t k = 0; k < TONES; k++) {
        for (;; point--) {
            most = fmax(most, cabs(network_matrix(network, point)[through]));
            if (!point || network->frequencies[point] <= tone(rise, k))
                break;
        }
        nepers[k] = fmax(0, -log(most));
    }
}

echo_scale scale_of_network(arena *memory, const twl_network *network, size_t through, double delay,
                            double rise, double velocity) {
    echo_scale scale = {ARENA_NEW(memory, echo_mark, MARKS_PER_CABLE + 1), 0};
    double nepers[TONES] = {0};
    if (delay > 0)
        find_nepers(network, through, rise, nepers);
    for (int part = 0; scale.marks && part <= MARKS_PER_CABLE; part++) {
        const double share = (double)part / MARKS_PER_CABLE, time = 2 * share * fmax(delay, rise);
        cplx gamma[TONES];
        for (size_t k = 0; k < TONES; k++)
            gamma[k] = share * nepers[k];
        add_mark(&scale, (echo_mark){time, velocity * time / 2,
                                     delay > 0 ? mark_of(gamma, rise, 0).slope : 0});
    }
    return scale;
}

echo_mark scale_at(const echo_scale *scale, double time) {
    size_t low = 0, high = scale->count - 1;
    while (high - low > 1) {
        const size_t middle = (low + high) / 2;
        *(scale->marks[middle].time <= time ? &low : &high) = middle;
    }
    const echo_mark *a = &scale->marks[low], *b = a + 1;
    const double share = (time - a->time) / (b->time - a->time), inside = fmin(fmax(share, 0), 1);
    return (echo_mark){time, a->distance + share * (b->distance - a->distance),
                       pow(a->slope, 1 - inside) * pow(b->slope, inside)};
}
