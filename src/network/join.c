/* Cascading whole networks, in any form. */
#include "base/bounds.h"
#include "base/buffer.h"
#include "base/number.h"
#include "network/cascade.h"
#include "network/forms.h"
#include "network/resample.h"

#include <stdlib.h>
#include <string.h>

#define RUINED 0.01 /* error of a quadrant, relative to it: about 0.1 dB */

enum { LISTED_RANGES = 4 };

typedef struct {
    size_t count;
    twl_network **parts; /* on one sweep, with equal references at each junction */
    converter with;
} joining;

/* The first whose file says what its ports are, or else the last. */
static const twl_network *first_stated(size_t count, const twl_network *const *networks) {
    while (--count && !(*networks)->ports_are)
        networks++;
    return *networks;
}

static twl_status check_fit(size_t count, const twl_network *const *networks, twl_error *error) {
    if (!count)
        return FAIL(error, TWL_INVALID, "there is no network to cascade");
    for (size_t i = 0; i < count; i++) {
        TRY(check_two_ends(networks[i], error));
        if (networks[i]->ports != networks[0]->ports)
            return FAIL(error, TWL_INVALID,
                        "%s (%d ports) does not fit %s (%d ports); all need the same number",
                        network_name(networks[i]), networks[i]->ports, network_name(networks[0]),
                        networks[0]->ports);
        const twl_network *stated = first_stated(count, networks);
        if (networks[i]->ports > 2 && networks[i]->ports_are &&
            networks[i]->ports_are != stated->ports_are)
            return FAIL(
                error, TWL_INVALID,
                "%s does not fit %s; the ports of one are pairs, and of the other single wires",
                network_name(networks[i]), network_name(stated));
    }
    return TWL_OK;
}

static double last_frequency(const twl_network *network) {
    return network->frequencies[network->points - 1];
}

/* The frequencies, within the band that all share, of the network that has most there. */
static twl_status shared_sweep(size_t count, const twl_network *const *networks,
                               const double **frequencies, size_t *points, twl_error *error) {
    const twl_network *low = networks[0], *high = networks[0];
    for (size_t i = 1; i < count; i++) {
        low = networks[i]->frequencies[0] > low->frequencies[0] ? networks[i] : low;
        high = last_frequency(networks[i]) < last_frequency(high) ? networks[i] : high;
    }
    *points = 0;
    for (size_t i = 0; i < count; i++) {
        const double *f = networks[i]->frequencies, *end = f + networks[i]->points;
        while (f < end && *f < low->frequencies[0] * (1 - 1e-10))
            f++;
        while (end > f && end[-1] > last_frequency(high) * (1 + 1e-10))
            end--;
        if ((size_t)(end - f) > *points) {
            *points = (size_t)(end - f);
            *frequencies = f;
        }
    }
    if (*points)
        return TWL_OK;
    return FAIL(error, TWL_INVALID,
                "%s starts at %s, but %s ends at %s; they need a band in common", network_name(low),
                si_label(low->frequencies[0], "Hz").text, network_name(high),
                si_label(last_frequency(high), "Hz").text);
}

static twl_status prepare_part(joining *work, size_t index, const twl_network *network,
                               twl_network *joined, twl_error *error) {
    const int n = network->ports / 2;
    double references[MOST_PORTS];
    memcpy(references, network->references, (size_t)network->ports * sizeof(double));
    if (index)
        memcpy(references, work->parts[index - 1]->references + n, (size_t)n * sizeof(double));
    memcpy(joined->references + (index ? n : 0), references + (index ? n : 0),
           (size_t)(index ? n : 2 * n) * sizeof(double));
    bool same = network->points == joined->points;
    for (size_t k = 0; same && k < joined->points; k++)
        same = fabs(network->frequencies[k] - joined->frequencies[k]) <=
               1e-10 * joined->frequencies[k];
    if (same)
        return twl_network_renormalise(network, references, &work->parts[index], error);
    twl_network *resampled;
    TRY(twl_network_resample(network, joined->points, joined->frequencies, &resampled, error));
    notes_add(&joined->notes,
              "%s: its sweep differs, so it is resampled to %zu points from %s to %s",
              network_name(network), joined->points, si_label(joined->frequencies[0], "Hz").text,
              si_label(last_frequency(joined), "Hz").text);
    notes_merge(&joined->notes, &resampled->notes);
    const twl_status status =
        twl_network_renormalise(resampled, references, &work->parts[index], error);
    twl_network_free(resampled);
    return status;
}

/* Leaves S of the whole in `out`. */
static twl_status join_point(joining *work, size_t point, twl_form method, cplx *out,
                             twl_error *error) {
    cascade_rule *const rules[] = {cascade_s, cascade_z, cascade_y, cascade_chain, cascade_chain};
    converter *with = &work->with;
    decomposed so_far = with->spare[2], next = with->spare[3];
    for (size_t i = 0; i < work->count; i++) {
        const twl_network *part = work->parts[i];
        memcpy(out, network_matrix(part, point), network_elements(part) * sizeof(cplx));
        if (!converter_change(with, out, TWL_S, method))
            return network_lacks_form(part, point, method, error);
        split_matrix(with->ports, NULL, out, (cplx *)(i ? with->spare[0] : so_far).ii);
        if (!i)
            continue;
        if (rules[method](&with->half, &next, &so_far, &with->spare[0]))
            return network_lacks(
                part, point,
                method == TWL_S
                    ? "solution at its junction with the network before it"
                    : "solution by this method at its junction with the network before it",
                error);
        decomposed_swap(&so_far, &next);
    }
    join_matrix(with->ports, NULL, (cplx *)so_far.ii, out);
    if (!converter_change(with, out, method, TWL_S))
        return network_lacks(
            &(twl_network){.name = "the cascade", .frequencies = work->parts[0]->frequencies},
            point, "finite S by this method", error);
    return TWL_OK;
}

/* Each transmission counts against itself, however weak; a reflection against the incident wave. */
static bool is_ruined(converter *with, const cplx *result, const cplx *truth) {
    const size_t size = with->half.size / 2;
    cplx *miss = (cplx *)with->spare[0].ii, *right = (cplx *)with->spare[1].ii;
    split_matrix(with->ports, NULL, result, miss);
    split_matrix(with->ports, NULL, truth, right);
    for (size_t i = 0; i < 4 * size; i++)
        miss[i] -= right[i];
    for (size_t quadrant = 0; quadrant < 4; quadrant++)
        if (largest_magnitude(miss + quadrant * size, size) >
            RUINED * (quadrant % 3 ? largest_magnitude(right + quadrant * size, size) : 1))
            return true;
    return false;
}

static void warn_of_ruin(twl_network *joined, twl_form method, const bool *ruined) {
    buffer ranges = {0};
    size_t count = 0, listed = 0, last = 0;
    for (size_t k = 0; k < joined->points; k++) {
        if (!ruined[k])
            continue;
        count++;
        last = k;
        const bool starts = !k || !ruined[k - 1], ends = k + 1 == joined->points || !ruined[k + 1];
        listed += starts;
        if (listed <= LISTED_RANGES && (starts || ends))
            buffer_printf(&ranges, "%s%s",
                          !starts      ? " to "
                          : listed > 1 ? ", "
                                       : "",
                          si_label(joined->frequencies[k], "Hz").text);
    }
    if (listed > LISTED_RANGES)
        buffer_printf(&ranges, " and more up to %s",
                      si_label(joined->frequencies[last], "Hz").text);
    if (count)
        notes_add(&joined->notes,
                  "the loss is too high for %c: round-off makes the result meaningless at %zu of "
                  "%zu frequencies (%s); use S",
                  form_letter(method), count, joined->points, buffer_text(&ranges));
    buffer_free(&ranges);
}

static twl_status join_all(joining *work, const twl_network *const *networks, twl_form method,
                           twl_network *joined, twl_error *error) {
    TRY(converter_open(&work->with, joined->ports, error));
    bool *ruined = ARENA_NEW(&work->with.memory, bool, joined->points);
    if (!ruined || !work->parts)
        return FAIL_MEMORY(error);
    for (size_t i = 0; i < work->count; i++)
        TRY(prepare_part(work, i, networks[i], joined, error));
    for (size_t point = 0; point < joined->points; point++) {
        TRY(join_point(work, point, method, network_matrix(joined, point), error));
        if (method == TWL_S)
            continue;
        TRY(join_point(work, point, TWL_S, work->with.other, error));
        ruined[point] = is_ruined(&work->with, network_matrix(joined, point), work->with.other);
    }
    warn_of_ruin(joined, method, ruined);
    return TWL_OK;
}

twl_status twl_network_cascade(size_t count, const twl_network *const *networks, twl_form method,
                               twl_network **joined, twl_error *error) {
    *joined = NULL;
    TRY(check_fit(count, networks, error));
    TRY(check_form(networks[0]->ports, method, error));
    const double *frequencies = NULL;
    size_t points;
    TRY(shared_sweep(count, networks, &frequencies, &points, error));
    TRY(network_like(networks[0], networks[0]->ports, points, frequencies, joined, error));
    (*joined)->ports_are = first_stated(count, networks)->ports_are;
    if (count > 1)
        (*joined)->name = "the cascade";
    joining work = {.count = count, .parts = calloc(count, sizeof(twl_network *))};
    const twl_status status = join_all(&work, networks, method, *joined, error);
    for (size_t i = 0; work.parts && i < count; i++)
        twl_network_free(work.parts[i]);
    free(work.parts);
    converter_close(&work.with);
    return network_keep(status, joined, error);
}
