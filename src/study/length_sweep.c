#include "study/length_sweep.h"

#include "base/text.h"
#include "loop/kept_start.h"

#include <stdlib.h>
#include <string.h>

#define SMALL_BYTES 5e6 /* little beside the program and its blocks */

static const char LENGTH[] = ".length";

static bool varies_a_length(const vary_axis *axis) {
    const char *dot = strrchr(axis->key, '.');
    return axis->count > 1 && text_after(axis->key, "loop.") && strcmp(dot, LENGTH) == 0;
}

length_sweep length_sweep_start(const vary_plan *vary, arena *memory) {
    length_sweep sweep = {0};
    for (const vary_axis *axis = vary->axes; axis < vary->axes + vary->count; axis++)
        if (varies_a_length(axis) && (!sweep.axis || axis->count > sweep.axis->count))
            sweep.axis = axis;
    if (sweep.axis) {
        sweep.lengths = ARENA_NEW(memory, double, sweep.axis->count);
        sweep.ends = ARENA_NEW(memory, double, sweep.axis->count);
    }
    return sweep;
}

static loop_element *varied_element(const length_sweep *sweep, const loop *path) {
    for (size_t i = 0; sweep->axis && i < path->count; i++) {
        const char *rest = text_after(sweep->axis->key, path->elements[i]->key);
        if (rest && strcmp(rest, LENGTH) == 0)
            return path->elements[i];
    }
    return NULL;
}

bool length_sweep_add(length_sweep *sweep, size_t case_index, const loop *path) {
    const loop_element *element = varied_element(sweep, path);
    if (!element || !element->cut.count)
        return false;
    sweep->lengths[vary_position(sweep->axis, case_index)] = element->cut.length;
    /* A given section divides the whole length, and a cable that repeats is quick by doubling. */
    return !setting_get(element->group, "section") && !element->cut.period &&
           (kept_start_is_whole(path, element) ||
            kept_start_memory(path, element) <= fmax(SMALL_BYTES, loop_memory(path) / 4));
}

static int compare_lengths(const void *first, const void *second) {
    const double a = *(const double *)first, b = *(const double *)second;
    return (a > b) - (a < b);
}

void length_sweep_finish(length_sweep *sweep) {
    if (!sweep->axis)
        return;
    double *ends = memcpy(sweep->ends, sweep->lengths, sweep->axis->count * sizeof(double));
    qsort(ends, sweep->axis->count, sizeof(double), compare_lengths);
    for (size_t i = 0; i < sweep->axis->count; i++)
        if (ends[i] > (sweep->count ? ends[sweep->count - 1] : 0))
            ends[sweep->count++] = ends[i];
}

size_t length_sweep_pieces(const length_sweep *sweep, size_t case_index) {
    const double *own = bsearch(&sweep->lengths[vary_position(sweep->axis, case_index)],
                                sweep->ends, sweep->count, sizeof(double), compare_lengths);
    return (size_t)(own - sweep->ends) + 1;
}

size_t length_sweep_family(const length_sweep *sweep, size_t case_index) {
    return case_index - vary_position(sweep->axis, case_index) * sweep->axis->stride;
}

void length_sweep_cut(const length_sweep *sweep, size_t case_index, loop *path) {
    loop_element *element = varied_element(sweep, path);
    if (element->cut.length != sweep->lengths[vary_position(sweep->axis, case_index)])
        return; /* another key, spelt otherwise, has set it too */
    element->piece_ends = sweep->ends;
    element->pieces = length_sweep_pieces(sweep, case_index);
}
