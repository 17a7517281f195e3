/* Constants and small helpers for numerical code. */
#pragma once

#include <complex.h>
#include <math.h>
#include <stdbool.h>
#include <stddef.h>

typedef double complex cplx;

#ifndef CMPLX /* glibc leaves it out for clang */
#define CMPLX(re, im) __builtin_complex((double)(re), (double)(im))
#endif

#define PI 3.14159265358979323846
#define MU_0 (4e-7 * PI)
#define EPSILON_0 8.8541878128e-12
#define LIGHT_SPEED 299792458.0
#define DB_PER_NEPER 8.685889638065037

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

static inline size_t min_size(size_t a, size_t b) {
    return a < b ? a : b;
}

static inline size_t max_size(size_t a, size_t b) {
    return a > b ? a : b;
}

static inline size_t divide_up(size_t a, size_t b) {
    return (a + b - 1) / b;
}

static inline double power_of(cplx x) {
    return creal(x) * creal(x) + cimag(x) * cimag(x);
}

/* a·b for hot loops, without C's recovery from NaN, which triples the cost */
static inline cplx times(cplx a, cplx b) {
    return CMPLX(creal(a) * creal(b) - cimag(a) * cimag(b),
                 creal(a) * cimag(b) + cimag(a) * creal(b));
}

/* e^(j·angle) */
static inline cplx turn_by(double angle) {
    return CMPLX(cos(angle), sin(angle));
}

/* For the worst of several errors: fmax would drop a NaN, and so hide the worst of all. */
static inline double max_or_nan(double a, double b) {
    return isnan(a) || a > b ? a : b;
}
