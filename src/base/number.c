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

static inline void put_two(char *out, uint32_t digits) {
    static const char pairs[] = "00010203040506070809101112131415161718192021222324"
                                "25262728293031323334353637383940414243444546474849"
                                "50515253545556575859606162636465666768697071727374"
                                "75767778798081828384858687888990919293949596979899";
    memcpy(out, pairs + (size_t)2 * digits, 2);
}

/* By halves, so that no division waits for more than two others. */
static inline void put_four(char *out, uint32_t digits) {
    put_two(out, digits / 100);
    put_two(out + 2, digits % 100);
}

static inline void put_eight(char *out, uint32_t digits) {
    put_four(out, digits / 10000);
    put_four(out + 4, digits % 10000);
}

static char *put_long_integer(char *out, uint64_t value) {
    int count = 1;
    for (uint64_t rest = value; rest >= 10; rest /= 10)
        count++;
    for (int i = count - 1; i >= 0; i--, value /= 10)
        out[i] = (char)('0' + value % 10);
    return out + count;
}

/* May write three bytes past its end. A table's losses have two digits or three at random, so the
 * choice between those is made without a branch. */
static inline char *put_integer(char *out, uint64_t value) {
    if (value >= 1000)
        return put_long_integer(out, value);
    const uint32_t small = (uint32_t)value, zeros = (uint32_t)(small < 100) + (small < 10);
    const uint32_t digits = (small / 100 | small / 10 % 10 << 8 | small % 10 << 16) >> 8 * zeros;
    for (int i = 0; i < 4; i++)
        out[i] = (char)((digits | 0x30303030) >> 8 * i);
    return out + 3 - zeros;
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
    char digits[17];
    const uint64_t all = seventeen_digits(fabs(value), &decade);
    const uint32_t upper = (uint32_t)(all / 100000000);
    digits[0] = (char)('0' + upper / 100000000);
    put_eight(digits + 1, upper % 100000000);
    put_eight(digits + 9, (uint32_t)(all % 100000000));
    while (digits[count - 1] == '0')
        count--;
    const bool plain = decade >= -4 && decade < 16;
    const int whole = plain ? decade + 1 : 1;
    if (whole <= 0) {
        memcpy(at, "0.000", 5); // NOLINT(bugprone-not-null-terminated-result)
        memcpy(at + 2 - whole, digits, sizeof digits);
        at += 2 - whole + count;
    } else if (whole == 1) { /* the usual case, in copies of a fixed size */
        at[0] = digits[0];
        at[1] = '.';
        memcpy(at + 2, digits + 1, sizeof digits - 1);
        at += count + (count > 1);
    } else {
        memcpy(at, digits, (size_t)whole);
        at[whole] = '.';
        memcpy(at + whole + 1, digits + whole, sizeof digits - (size_t)whole);
        at += count > whole ? count + 1 : whole;
    }
    if (!plain) {
        *at++ = 'e';
        if (decade < 0)
            *at++ = '-';
        at = put_integer(at, (uint64_t)abs(decade));
    }
    return (size_t)(at - out);
}

size_t number_fixed(char *out, double value) {
    if (!(fabs(value) < 1e12))
        return number_exact(out, value);
    const uint64_t millionths = (uint64_t)(int64_t)(fabs(value) * 1e6 + 0.5);
    char *at = out;
    if (value < 0 && millionths)
        *at++ = '-';
    at = put_integer(at, millionths / 1000000);
    *at++ = '.';
    const uint32_t decimals = (uint32_t)(millionths % 1000000);
    put_two(at, decimals / 10000);
    put_four(at + 2, decimals % 10000);
    return (size_t)(at + 6 - out);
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
