/* Allocations that are freed together, so that a run of them needs one check and one clean-up. */
#pragma once

#include "base/error.h"

typedef struct {
    struct allocation *allocations;
    bool failed; /* stays set once an allocation has failed */
} arena;

/* Zeroed, and aligned for any vector. NULL on failure. */
void *arena_alloc(arena *memory, size_t count, size_t size);
#define ARENA_NEW(memory, type, count) ((type *)arena_alloc(memory, count, sizeof(type)))

char *arena_text(arena *memory, const char *text, size_t length);
char *arena_format(arena *memory, const char *format, ...) PRINTF_LIKE(2);
void arena_free(arena *memory);
