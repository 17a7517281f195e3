/* The least of a small quadratic, with or without the bound that no unknown is negative. */
#pragma once

#include <stdbool.h>

enum { MOST_UNKNOWNS = 48 };

/* ½·xᵀ·curvature·x − slopeᵀ·x; the curvature is n × n and positive definite. */
typedef struct {
    int n;
    double curvature[MOST_UNKNOWNS * MOST_UNKNOWNS], slope[MOST_UNKNOWNS];
} quadratic;

/* Both return false if the curvature is singular. */
bool quadratic_least(const quadratic *of, double *x);

/* By Lawson and Hanson's active set, from an x that is within the bound. */
bool quadratic_least_non_negative(const quadratic *of, double *x);
