#include "batch/work/work_order.h"

#include <stdlib.h>

static int compare_sizes(size_t a, size_t b) {
    return (a > b) - (a < b);
}

static int compare_slots(const void *first, const void *second) {
    const order_slot *a = first, *b = second;
    if (a->family != b->family)
        return compare_sizes(a->family, b->family);
    return a->pieces != b->pieces ? compare_sizes(a->pieces, b->pieces)
                                  : compare_sizes(a->position, b->position);
}

size_t wave_size(const twl_scenario *scenario, size_t ranks) {
    return (size_t)fmin(WAVE_CASES,
                        fmax((double)ranks, WAVE_BYTES / fmax(1, 8 * scenario->largest_ensemble)));
}

void work_order_make(work_order *order, const job *of, size_t first, size_t count) {
    const twl_scenario *scenario = of->scenario;
    order_slot *slots = order->slots;
    for (size_t i = 0; i < count; i++) {
        slots[i] = (order_slot){.position = i, .family = first + i};
        if (job_builds_in_pieces(of, first + i)) {
            slots[i].family = length_sweep_family(&scenario->lengths, first + i);
            slots[i].pieces = length_sweep_pieces(&scenario->lengths, first + i);
        }
    }
    qsort(slots, count, sizeof *slots, compare_slots);
    order->count = count;
    order->largest_family = 1;
    for (size_t head = 0, end = 0, start = 0; head < count; head = end) {
        while (end < count && slots[end].family == slots[head].family)
            end++;
        for (size_t i = head; i < end; i++) {
            slots[i].first = head;
            slots[i].members = end - head;
            slots[i].start = start;
            start += scenario->sizes[first + slots[i].position].realisations;
        }
        order->largest_family = max_size(order->largest_family, end - head);
    }
}

work_unit work_order_at(const work_order *order, size_t turn) {
    size_t slot = 0;
    for (size_t step = WAVE_CASES; step; step /= 2)
        if (slot + step < order->count && order->slots[slot + step].start <= turn)
            slot += step;
    const order_slot *family = &order->slots[order->slots[slot].first];
    const size_t within = turn - family->start;
    return (work_unit){family[within % family->members].position, within / family->members};
}
