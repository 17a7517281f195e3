/* The `vary` list of a config: its cases are the product of its axes, the last changing fastest. */
#pragma once

#include "base/reader.h"

typedef struct {
    const char *key;
    size_t count, stride;
    const setting **values; /* as listed; NULL for a range */
    const setting *start, *stop;
    double first, last;
    bool logarithmic;
} vary_axis;

typedef struct {
    vary_axis *axes;
    size_t count, cases;
} vary_plan;

/* An axis whose key is among the "KEY=VALUE" settings is dropped, so that --set wins. */
vary_plan read_vary(reader *in, arena *memory, const setting *config, const char *const *settings);

static inline size_t vary_position(const vary_axis *axis, size_t case_index) {
    return case_index / axis->stride % axis->count;
}

/* A case's value on an axis, and that as text. NULL if memory runs out. */
const setting *vary_value(arena *memory, const vary_axis *axis, size_t case_index);
const char *vary_label(arena *memory, const vary_axis *axis, size_t case_index);
