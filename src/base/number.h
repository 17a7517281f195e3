/* Decimal numbers in and out, in any locale, and several times faster than strtod and printf. */
#pragma once

#include <stddef.h>

enum { NUMBER_ROOM = 32 }; /* bytes that the writers below may use */

/* Reads [+-]digits[.digits][(e|E|d|D)[+-]digits] times 10^shift, correctly rounded; `point` is the
 * decimal mark. Returns the end of the number, or NULL if there is none. Overflow gives infinity.
 */
const char *number_parse(const char *text, char point, int shift, double *value);

/* Writes digits that read back as exactly `value`. Returns the length; adds no NUL. */
size_t number_exact(char *out, double value);

/* Writes six decimals, or "inf" or "-inf". Returns the length; adds no NUL. */
size_t number_fixed(char *out, double value);

/* Likewise for many, each after the separator. Each may use NUMBER_ROOM + 1 bytes. */
size_t numbers_fixed(char *out, char separator, const double *values, size_t count);

typedef struct {
    char text[NUMBER_ROOM + 16];
} label;

/* For messages: "1.5 MHz", "80 mm". */
label si_label(double value, const char *unit);
label si_rounded(double value, const char *unit); /* to three digits, not five */
label exact_label(double value);
