/* The order of a wave's realisations. Cases that differ only in the length of a cable that is built
 * in pieces form a family, which goes one realisation at a time, from short to long. */
#pragma once

#include "batch/job.h"

enum { WAVE_CASES = 4096 };

typedef struct {
    size_t position;       /* of the case in its wave */
    size_t family, pieces; /* what it is sorted by */
    size_t start;          /* realisations in the slots before */
    size_t first, members; /* the slots of its family */
} order_slot;

typedef struct {
    order_slot slots[WAVE_CASES];
    size_t count;
    size_t largest_family;
} work_order;

typedef struct {
    size_t position, realisation;
} work_unit;

/* The most cases in a wave, whose realisations all wait for their statistics. */
size_t wave_size(const twl_scenario *scenario, size_t ranks);

/* For `count` cases from `first` on. */
void work_order_make(work_order *order, const job *of, size_t first, size_t count);

/* How many realisations a worker takes at once. Workers that split one realisation of a family must
 * each build the start of its cable, so they do that only for want of other work. */
static inline size_t work_order_grain(const work_order *order, size_t turns, size_t workers) {
    return turns >= order->largest_family * workers ? order->largest_family : 1;
}

work_unit work_order_at(const work_order *order, size_t turn);
