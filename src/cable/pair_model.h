/* What the models of one pair in differential mode share. */
#pragma once

#include "cable/cable.h"

typedef struct {
    const char *key;
    unit_kind unit;
    sign_rule rule;
    double fallback;
} pair_parameter;

/* Reads the parameters into cable->data, an array of doubles in the same order, and refuses a set
 * that gives negative loss, inductance or capacitance anywhere in the band. */
void pair_model_read(cable *made, reader *in, const setting *group,
                     const pair_parameter *parameters, size_t count, double lowest, double highest);
