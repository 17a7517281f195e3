/* Sums of waves in the lanes; see waves.h. */
#pragma once

#include "linalg/lanes_inverse.h"

typedef struct {
    element value, swing;
    vector x;
} __attribute__((may_alias)) wave_factor;

/* The mean and the tilt of a source or a slot. */
typedef struct {
    vector mean, tilt;
} __attribute__((may_alias)) moments;

ALWAYS_INLINE vector either(vector_bits first, vector x, vector y) {
    return (vector)(((vector_bits)x & first) | ((vector_bits)y & ~first));
}

static void add_waves(const wave_sum *sum, const double *factors, const double *sources,
                      double *slots) {
    int run = 0, term = 0;
    for (const wave_entry *wave = sum->waves; wave < sum->waves + sum->count; wave++) {
        const wave_factor *table = (const wave_factor *)factors;
        const wave_factor *a = table + wave->factors[0], *b = table + wave->factors[1],
                          *c = table + wave->factors[2], *d = table + wave->factors[3];
        const element value =
            product_of(product_of(a->value, b->value), product_of(c->value, d->value));
        const element swing =
            product_of(product_of(a->swing, b->swing), product_of(c->swing, d->swing));
        const vector x = (a->x + b->x) + (c->x + d->x), x2 = x * x;

        /* sin(x)/x and (sin(x)/x − cos x)/x², by their series where those would cancel */
        const vector_bits small = (vector_bits)(x2 < 0.001);
        const vector inverse = 1 / either(small, x2 + 1, x);
        const vector level =
            either(small, 1 - x2 * (1.0 / 6 - x2 * (1.0 / 120)), swing.im * inverse);
        const vector bend = either(small, 1.0 / 3 - x2 * (1.0 / 30 - x2 * (1.0 / 840)),
                                   (level - swing.re) * inverse * inverse);
        const vector slope = 2 * x * bend, second = 3 * level - 6 * bend;

        for (; run < wave->end; run++) {
            const moments *source = (const moments *)sources + sum->runs[run].source;
            const element for_mean =
                product_of(value, (element){source->mean * level, 0.75 * source->tilt * slope});
            const element for_tilt =
                product_of(value, (element){source->tilt * second, source->mean * slope});
            for (const int end = sum->runs[run].end; term < end; term++) {
                moments *slot = (moments *)slots + sum->slots[term];
                const double re = creal(sum->coefficients[term]),
                             im = cimag(sum->coefficients[term]);
                slot->mean = slot->mean + re * for_mean.re - im * for_mean.im;
                slot->tilt = slot->tilt + re * for_tilt.re - im * for_tilt.im;
            }
        }
    }
}
