/* Warnings for the user, each kept once. */
#pragma once

#include "base/error.h"

/* Zero is the empty list. */
typedef struct {
    char **items;
    size_t count;
    bool failed; /* one was lost for want of memory */
} note_list;

void notes_add(note_list *notes, const char *format, ...) PRINTF_LIKE(2);
void notes_merge(note_list *notes, const note_list *more);
const char *notes_get(const note_list *notes, size_t index); /* NULL past the end */
/* A slip that was only warned of is often the cause of bad input, so the error repeats it. */
void notes_explain(const note_list *notes, twl_status status, twl_error *error);
void notes_free(note_list *notes);
