#include "base/arena.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { ALIGNMENT = 64 };

struct allocation {
    struct allocation *next;
};

void *arena_alloc(arena *memory, size_t count, size_t size) {
    const size_t padding =
        sizeof(struct allocation) + (count * size >= 128 || size == sizeof(double) ? ALIGNMENT : 8);
    struct allocation *piece = NULL;
    if (size == 0 || count <= (SIZE_MAX / 2) / size)
        piece = calloc(1, count * size + padding);
    if (!piece) {
        memory->failed = true;
        return NULL;
    }
    piece->next = memory->allocations;
    memory->allocations = piece;
    char *start = (char *)piece + padding;
    return padding > ALIGNMENT ? start - (uintptr_t)start % ALIGNMENT : start;
}

char *arena_text(arena *memory, const char *text, size_t length) {
    char *copy = ARENA_NEW(memory, char, length + 1);
    if (copy && length)
        memcpy(copy, text, length);
    return copy;
}

char *arena_format(arena *memory, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const size_t size = (size_t)format_va(NULL, 0, format, arguments) + 1;
    va_end(arguments);
    char *text = ARENA_NEW(memory, char, size);
    if (text) {
        va_start(arguments, format);
        format_va(text, size, format, arguments);
        va_end(arguments);
    }
    return text;
}

void arena_free(arena *memory) {
    struct allocation *piece = memory->allocations;
    *memory = (arena){0}; /* first, since the arena may live in one of its own allocations */
    while (piece) {
        struct allocation *next = piece->next;
        free(piece);
        piece = next;
    }
}
