/* Both directions multiply by a 128-bit power of ten. Reading falls back to strtod in the rare case
 * that the product is too near a rounding boundary to decide (the idea is Eisel's and Lemire's). */
#include "base/number.h"

#include "base/error.h"

#include <math.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

__extension__ typedef unsigned __int128 wide;

enum { LARGEST_POWER = 345, MOST_DIGITS = 780 };

/* 10^k ≈ mantissa · 2^exponent with the mantissa's top bit set, good to about 2^-115. */
static struct power {
    wide mantissa;
    int exponent;
} powers[2 * LARGEST_POWER + 1];
static pthread_once_t powers_once = PTHREAD_ONCE_INIT;
static atomic_bool powers_filled; /* saves a call for each number */

static struct power normalised(wide mantissa, int exponent) {
    for (; !(mantissa >> 127); exponent--)
        mantissa <<= 1;
    return (struct power){mantissa, exponent};
}

static void fill_powers(void) {
    struct power *one = powers + LARGEST_POWER;
    *one = normalised(1, 0);
    for (int k = 1; k <= LARGEST_POWER; k++) {
        one[k] = normalised((one[k - 1].mantissa >> 3) * 5, one[k - 1].exponent + 4);
        one[-k] = normalised(one[1 - k].mantissa / 5, one[1 - k].exponent - 1);
    }
    powers_filled = true;
}

/* digits · 10^k ≈ result · 2^*exponent, with one of the result's top two bits set. */
static inline wide scale(uint64_t digits, int k, int *exponent) {
    if (!atomic_load_explicit(&powers_filled, memory_order_acquire))
        pthread_once(&powers_once, fill_powers);
    const struct power *power = &powers[LARGEST_POWER + k];
    const int zeros = __builtin_clzll(digits);
    digits <<= zeros;
    *exponent = power->exponent + 64 - zeros;
    return (wide)digits * (uint64_t)(power->mantissa >> 64) +
           (((wide)digits * (uint64_t)power->mantissa) >> 64);
}

static bool quick_value(uint64_t digits, long k, double *value) {
    if (k < -300 || k > 285)
        return false;
    int exponent;
    wide product = scale(digits, (int)k, &exponent);
    if (!(product >> 127)) {
        product <<= 1;
        exponent--;
    }
    const uint64_t rest = (uint64_t)(product >> 11), half = UINT64_C(1) << 63;
    if (rest - (half - 4096) < 8192)
        return false;
    /* The leading bit, and any carry out of the rounding, add into the exponent field. */
    const uint64_t bits =
        ((uint64_t)(exponent + 127 + 1022) << 52) + (uint64_t)(product >> 75) + (rest >> 63);
    memcpy(value, &bits, sizeof bits);
    return true;
}

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

/* The digits between start and end, as an integer, times 10^k. Without a decimal mark, strtod
 * reads the same in every locale. */
static double slow_value(const char *start, const char *end, long k) {
    char text[MOST_DIGITS + 32] = "0";
    size_t length = 1;
    for (; start < end; start++) {
        if (!is_digit(*start) || (length == 1 && *start == '0'))
            continue;
        if (length < MOST_DIGITS) {
            text[length++] = *start;
        } else {
            k++;
            if (*start != '0' && text[length - 1] == '0')
                text[length - 1] = '1';
        }
    }
    format_text(text + length, 32, "e%ld", k);
    return strtod(text, NULL);
}

static const char *read_exponent(const char *text, long *k) {
    if ((*text | 32) != 'e' && (*text | 32) != 'd')
        return text;
    const char *at = text + 1 + (text[1] == '-' || text[1] == '+');
    if (!is_digit(*at))
        return text;
    long exponent = 0;
    for (; is_digit(*at); at++)
        if (exponent < 100000000000L)
            exponent = exponent * 10 + (*at - '0');
    *k += text[1] == '-' ? -exponent : exponent;
    return at;
}

static const char *read_digits(const char *at, uint64_t *digits, bool *exact) {
    for (; is_digit(*at); at++) {
        *exact &= *digits < UINT64_C(1000000000000000000);
        *digits = *digits * 10 + (uint64_t)(*at - '0');
    }
    return at;
}

const char *number_parse(const char *text, char point, int shift, double *value) {
    const char *start = text + (*text == '-' || *text == '+');
    if (!is_digit(*start) && !(*start == point && is_digit(start[1])))
        return NULL;
    uint64_t digits = 0;
    bool exact = true;
    long k = shift;
    const char *at = read_digits(start, &digits, &exact);
    if (*at == point) {
        const char *decimals = at + 1;
        at = read_digits(decimals, &digits, &exact);
        k -= at - decimals;
    }
    const char *end = read_exponent(at, &k);
    if (exact && digits == 0)
        *value = 0;
    else if (!exact || !quick_value(digits, k, value))
        *value = slow_value(start, at, k);
    if (*text == '-')
        *value = -*value;
    return end;
}

/* "000.001.002." and so on to "999.", so that three digits, and a point if one is wanted, are one
 * copy. Each writer below may write three bytes past its end. */
// clang-format off
#define TEN(start) \
    start "0." start "1." start "2." start "3." start "4." \
    start "5." start "6." start "7." start "8." start "9."
#define HUNDRED(start) \
    TEN(start "0") TEN(start "1") TEN(start "2") TEN(start "3") TEN(start "4") \
    TEN(start "5") TEN(start "6") TEN(start "7") TEN(start "8") TEN(start "9")
static const char triples[4004] =
    HUNDRED("0") HUNDRED("1") HUNDRED("2") HUNDRED("3") HUNDRED("4")
    HUNDRED("5") HUNDRED("6") HUNDRED("7") HUNDRED("8") HUNDRED("9");
// clang-format on

static inline void put_three(char *out, uint32_t digits) {
    memcpy(out, triples + (size_t)4 * digits, 4);
}

static inline void put_six(char *out, uint32_t digits) {
    put_three(out, digits / 1000);
    put_three(out + 3, digits % 1000);
}

/* A number under 1000 without its leading zeros. A point follows the end that it returns. */
static inline char *put_small(char *out, uint32_t value) {
    const size_t zeros = (size_t)(value < 100) + (value < 10);
    memcpy(out, triples + (size_t)4 * value + zeros, 4);
    return out + 3 - zeros;
}

/* Likewise, of any size. */
static char *put_integer(char *out, uint64_t value) {
    if (value < 1000)
        return put_small(out, (uint32_t)value);
    out = put_integer(out, value / 1000);
    put_three(out, (uint32_t)(value % 1000));
    return out + 3;
}

/* A positive value is the result, whose bit 52 is set, times 2^(*binary - 53). */
static uint64_t mantissa_of(double value, int *binary) {
    const uint64_t leading = UINT64_C(1) << 52;
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    if (bits < leading)
        return (uint64_t)(frexp(value, binary) * 0x1p53);
    *binary = (int)(bits >> 52) - 1022;
    return bits % leading + leading;
}

/* A positive value as 17 digits, of which the first stands for 10^*decade. Where 15 digits read
 * back exactly, the last two are zero. */
static uint64_t seventeen_digits(double value, int *decade) {
    const uint64_t top = UINT64_C(100000000000000000);
    int binary;
    const uint64_t mantissa = mantissa_of(value, &binary);
    uint64_t digits;
    /* The floor of (binary - 1)·log₁₀ 2, raised on the way so that it is never negative. */
    for (*decade = (((binary - 1) * 78913 + (400 << 18)) >> 18) - 400;; ++*decade) {
        int exponent;
        const wide product = scale(mantissa, 16 - *decade, &exponent);
        digits = (uint64_t)(((product >> (52 - binary - exponent)) + 1) >> 1);
        if (digits < top)
            break;
    }
    const uint64_t shorter = (digits + 50) / 100;
    double back;
    if ((digits + 12) % 100 <= 24 && quick_value(shorter, *decade - 14, &back) && back == value)
        digits = shorter * 100;
    if (digits == top) {
        digits /= 10;
        ++*decade;
    }
    return digits;
}

size_t number_exact(char *out, double value) {
    char *at = out;
    if (value == 0 || !isfinite(value))
        return (size_t)format_text(out, NUMBER_ROOM, "%g", value + 0.0);
    *at = '-';
    at += value < 0;
    int decade, count = 17;
    char digits[17 + 1];
    const uint64_t all = seventeen_digits(fabs(value), &decade);
    const uint32_t upper = (uint32_t)(all / 1000000000), lower = (uint32_t)(all % 1000000000);
    put_small(digits, upper / 1000000);
    put_six(digits + 2, upper % 1000000);
    put_three(digits + 8, lower / 1000000);
    put_six(digits + 11, lower % 1000000);
    while (digits[count - 1] == '0')
        count--;
    const bool plain = decade >= -4 && decade < 16;
    const int whole = plain ? decade + 1 : 1;
    if (whole <= 0) {
        memcpy(at, "0.000", 5); // NOLINT(bugprone-not-null-terminated-result)
        memcpy(at + 2 - whole, digits, 17);
        at += 2 - whole + count;
    } else if (whole == 1) { /* the usual case, in copies of a fixed size */
        at[0] = digits[0];
        at[1] = '.';
        memcpy(at + 2, digits + 1, 16);
        at += count + (count > 1);
    } else {
        memcpy(at, digits, (size_t)whole);
        at[whole] = '.';
        memcpy(at + whole + 1, digits + whole, (size_t)(17 - whole));
        at += count > whole ? count + 1 : whole;
    }
    if (!plain) {
        *at++ = 'e';
        if (decade < 0)
            *at++ = '-';
        at = put_small(at, (uint32_t)abs(decade));
    }
    return (size_t)(at - out);
}

static inline uint64_t millionths_of(double value) {
    return (uint64_t)(int64_t)(fabs(value) * 1e6 + 0.5);
}

size_t number_fixed(char *out, double value) {
    if (!(fabs(value) < 1e12))
        return number_exact(out, value);
    const uint64_t millionths = millionths_of(value);
    char *at = out;
    if (value < 0 && millionths)
        *at++ = '-';
    at = put_integer(at, millionths / 1000000) + 1;
    put_six(at, (uint32_t)(millionths % 1000000));
    return (size_t)(at + 6 - out);
}

size_t numbers_fixed(char *out, char separator, const double *values, size_t count) {
    char *at = out;
    for (size_t i = 0; i < count; i++) {
        *at++ = separator;
        if (values[i] >= 0 && values[i] < 999) { /* nearly every loss */
            const uint32_t millionths = (uint32_t)millionths_of(values[i]);
            at = put_small(at, millionths / 1000000) + 7;
            put_six(at - 6, millionths % 1000000);
        } else {
            at += number_fixed(at, values[i]);
        }
    }
    return (size_t)(at - out);
}

label si_label(double value, const char *unit) {
    static const char *const prefixes[] = {"f", "p", "n", "µ", "m", "", "k", "M", "G", "T"};
    int step = 0;
    if (value != 0 && isfinite(value))
        step = (int)fmax(-5, fmin(4, floor(log10(fabs(value) * 1.000005) / 3)));
    if (step > 1 && strcmp(unit, "m") == 0)
        step = 1;
    label result;
    format_text(result.text, sizeof result.text, "%.5g %s%s", value / pow(1000, step) + 0.0,
                prefixes[step + 5], unit);
    return result;
}

label si_rounded(double value, const char *unit) {
    const double step = value > 0 && isfinite(value) ? pow(10, floor(log10(value)) - 2) : 1;
    return si_label(round(value / step) * step, unit);
}

label exact_label(double value) {
    label result;
    result.text[number_exact(result.text, value)] = '\0';
    return result;
}
