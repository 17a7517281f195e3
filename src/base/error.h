/* Failures: their messages, and passing them up. */
#pragma once

#include "base/format.h"

#include <stdbool.h>
#include <twistline/base.h>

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

/* Text that does not fit loses its middle, since a message ends with its cause. */
void format_message(twl_error *out, const char *format, va_list arguments);
