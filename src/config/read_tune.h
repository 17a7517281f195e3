/* The `tune` group of a config: the keys to adjust, and what to aim at. */
#pragma once

#include "base/settings/reader.h"

enum { MOST_ADJUSTED = 32, MOST_TARGETS = 1000, MOST_TUNED_REALISATIONS = 1000 };

typedef struct {
    const char *key;
    origin from;
    double min, max;
    const char *unit; /* that its bounds were written in; or "" */
    unit_kind kind;
    double offset, factor; /* a value is offset + factor · (the number before the unit) */
} adjusted_key;

typedef enum {
    TARGET_IMPEDANCE,
    TARGET_VELOCITY,
    TARGET_CAPACITANCE,
    TARGET_ATTENUATION,
    TARGET_COLUMN
} target_kind;

typedef struct {
    const setting *group;
    const char *quantity;
    target_kind kind;
    double frequency, value, tolerance;
} tune_target;

typedef enum { AIM_TARGETS, AIM_MEASUREMENT, AIM_MARGIN } tune_aim;

typedef struct {
    const setting *group;
    tune_aim aim;
    adjusted_key keys[MOST_ADJUSTED];
    size_t key_count;
    tune_target *targets;
    size_t target_count;
    size_t realisations; /* of a random loop, by which each trial is judged */
} tune_plan;

tune_plan read_tune(reader *in, arena *memory, const setting *config);

/* A value of the key, in the unit of its bounds. NULL if memory runs out. */
const setting *adjusted_setting(arena *memory, const adjusted_key *key, double value);

/* What the tree has for the key, which may be NULL; NaN unless that is one quantity. */
double adjusted_value(const adjusted_key *key, const setting *value);
