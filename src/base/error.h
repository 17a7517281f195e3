/* Failures and warnings. */
#pragma once

#include <stdarg.h>
#include <stdbool.h>
#include <twistline/base.h>

#define PRINTF_LIKE(index) __attribute__((format(printf, index, (index) + 1)))

#define TRY(call)                                                                                  \
    do {                                                                                           \
        const twl_status tried = (call);                                                           \
        if (tried != TWL_OK)                                                                       \
            return tried;                                                                          \
    } while (0)

/* Fills in the error and gives the status. A macro, so that static analysis sees the value. */
#define FAIL(error, status, ...) (error_set(error, __VA_ARGS__), (twl_status)(status))
#define FAIL_MEMORY(error) FAIL(error, TWL_NO_MEMORY, "out of memory")

void error_set(twl_error *error, const char *format, ...) PRINTF_LIKE(2);

/* Puts text in front of the message that is there. */
void error_prefix(twl_error *error, const char *format, ...) PRINTF_LIKE(2);

/* vsnprintf and snprintf in the C locale, whatever the host program has set. */
int format_va(char *out, size_t size, const char *format, va_list arguments);
int format_text(char *out, size_t size, const char *format, ...) PRINTF_LIKE(3);

/* Text that does not fit loses its middle, since a message ends with its cause. */
void format_message(twl_error *out, const char *format, va_list arguments);
void text_shorten(char *out, size_t size, const char *text);

/* Warnings for the user, each kept once. Zero is the empty list. */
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
