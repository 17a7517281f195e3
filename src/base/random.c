/* Stored seeds must give the same cable in every release: do not change these sequences. */
#include "base/random.h"

#include <gsl/gsl_randist.h>
#include <string.h>

/* The bijective finaliser of SplitMix64 (Steele, Lea and Flood, 2014). */
static uint64_t scramble(uint64_t x) {
    x += UINT64_C(0x9E3779B97F4A7C15);
    x = (x ^ x >> 30) * UINT64_C(0xBF58476D1CE4E5B9);
    x = (x ^ x >> 27) * UINT64_C(0x94D049BB133111EB);
    return x ^ x >> 31;
}

random_key random_branch(random_key key, uint64_t part) {
    const uint64_t a = key.a ^ scramble(key.b ^ scramble(part));
    return (random_key){key.b ^ scramble(a), a};
}

random_key random_branch_bytes(random_key key, const void *bytes, size_t length) {
    for (size_t done = 0; done < length; done += 8) {
        uint64_t word = 0;
        memcpy(&word, (const char *)bytes + done, length - done < 8 ? length - done : 8);
        key = random_branch(key, word);
    }
    return random_branch(key, length);
}

random_stream random_open(random_key key) {
    const random_key first = random_branch(key, 1), second = random_branch(first, 2);
    return (random_stream){{first.a, first.b, second.a, second.b}};
}

static uint64_t rotate(uint64_t x, int bits) {
    return x << bits | x >> (64 - bits);
}

/* xoshiro256++ (Blackman and Vigna, 2021). */
static uint64_t next(uint64_t *s) {
    const uint64_t result = rotate(s[0] + s[3], 23) + s[0];
    const uint64_t two = s[2] ^ s[0], three = s[3] ^ s[1];
    s[0] ^= three;
    s[2] = two ^ s[1] << 17;
    s[1] ^= two;
    s[3] = rotate(three, 45);
    return result;
}

static unsigned long next_word(void *state) {
    return (unsigned long)(next(state) >> 32);
}

static double next_fraction(void *state) {
    return (double)(next(state) >> 11) * 0x1p-53;
}

void random_gaussians(random_stream *stream, size_t count, double *values) {
    static const gsl_rng_type type = {"twistline", UINT32_MAX,   0, sizeof(random_stream), NULL,
                                      next_word,   next_fraction};
    const gsl_rng generator = {&type, stream->state};
    for (size_t i = 0; i < count; i++)
        values[i] = gsl_ran_gaussian_ziggurat(&generator, 1);
}
