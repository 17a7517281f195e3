/* The `vary` list of a config: its cases are the product of its axes, the last changing fastest. */
#pragma once

#include "config/sources.h"

typedef struct {
    const char *key;
    size_t count, stride;
    const setting **values; /* as listed; NULL for a range */
    const setting *start, *stop;
    double first, last;
    bool logarithmic;
    const char *unit;    /* "H" or "F" for a range of impedances in those; otherwise NULL */
    const char **inside; /* the settings that reach into this key, and a NULL */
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

/* Makes a config into one of its cases. */
void vary_apply(source_cache *cache, reader *in, arena *memory, setting *tree,
                const vary_plan *plan, size_t case_index);

/* A case's value on an axis, as text. NULL if memory runs out. */
const char *vary_label(arena *memory, const vary_axis *axis, size_t case_index);

/* The same in SI units; NaN if it is not one quantity. */
double vary_number(const vary_axis *axis, size_t case_index);
