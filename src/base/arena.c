#include "base/arena.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { ALIGNMENT = 64 };

struct arena_block {
    struct arena_block *next;
};

void *arena_alloc(arena *memory, size_t count, size_t size) {
    const size_t padding = sizeof(struct arena_block) +
                           (count * size >= 128 || size == sizeof(double) ? ALIGNMENT : 8);
    struct arena_block *block = NULL;
    if (size == 0 || count <= (SIZE_MAX / 2) / size)
        block = calloc(1, count * size + padding);
    if (!block) {
        memory->failed = true;
        return NULL;
    }
    block->next = memory->blocks;
    memory->blocks = block;
    char *start = (char *)block + padding;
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
    struct arena_block *block = memory->blocks;
    *memory = (arena){0}; /* first, since the arena may live in one of its own blocks */
    while (block) {
        struct arena_block *next = block->next;
        free(block);
        block = next;
    }
}
