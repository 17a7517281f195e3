/* Fletcher's two sums, on words. They catch damage, and not forgery. Stored: do not change them. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Zero is the checksum of nothing. */
typedef struct {
    uint64_t a, b;
} checksum;

/* Bytes that do not fill a last word are padded with zeros. */
void checksum_add(checksum *sums, const void *bytes, size_t length);

/* Of the first `length` bytes of a file. Returns false if they cannot be read. */
bool checksum_of_file(const char *path, size_t length, checksum *sums);
