/* Mutation for text full of numbers. Changing bytes at random seldom turns one into an extreme. */
#pragma once

#include "fuzz.h"

size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t room);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t room, unsigned seed);

/* Half of the time, replaces one whole number. */
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t room, unsigned seed) {
    static const char *const extremes[] = {
        "0",          "1",      "2",     "-1",    "0.999999999999", "1.000000000001", "65535",
        "2147483648", "1e-3",   "1e-6",  "1e-12", "1e-18",          "1e-30",          "1e-160",
        "1e-300",     "5e-324", "1e3",   "1e6",   "1e12",           "1e18",           "1e30",
        "1e160",      "1e308",  "-1e308"};
    if (seed % 2 || !size)
        return LLVMFuzzerMutate(data, size, room);
    const char *number = extremes[seed / 2 % COUNT_OF(extremes)];
    size_t from = seed / 2 / COUNT_OF(extremes) % size;
    while (from < size && !isdigit(data[from]))
        from++;
    size_t to = from;
    while (from > 0 && data[from - 1] && strchr("0123456789.e-", data[from - 1]))
        from--;
    while (to < size && data[to] && strchr("0123456789.e-", data[to]))
        to++;
    const size_t length = strlen(number), changed = size - (to - from) + length;
    if (to == from || changed > room)
        return LLVMFuzzerMutate(data, size, room);
    memmove(data + from + length, data + to, size - to);
    memcpy(data + from, number, length); // NOLINT(bugprone-not-null-terminated-result): no string
    return changed;
}
