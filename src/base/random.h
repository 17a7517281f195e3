/* Random streams that are named by a key, so that no result depends on the order of work. */
#pragma once

#include <stddef.h>
#include <stdint.h>

/* 128 bits, where GSL's generators keep 32 bits of a seed and would collide in a large study. */
typedef struct {
    uint64_t a, b;
} random_key;

/* The key of a part of `key`: a realisation, a place in the loop, a stretch of cable. It also
 * serves as a hash, fed one word at a time. */
random_key random_branch(random_key key, uint64_t part);
random_key random_branch_bytes(random_key key, const void *bytes, size_t length);

typedef struct {
    uint64_t state[4];
} random_stream;

random_stream random_open(random_key key);

/* The next `count` unit Gaussians. */
void random_gaussians(random_stream *stream, size_t count, double *values);
