#include "base/settings/quantity.h"

#include "base/maths.h"
#include "base/number.h"
#include "base/text.h"

#include <string.h>

/* A decimal unit shifts the exponent before rounding, so "80 mm" is exactly the number 0.08. */
typedef struct {
    int shift;
    double factor, offset;
} scaling;

#define OHM_NAMES "ohm ohms \xCE\xA9 \xE2\x84\xA6" /* Greek omega, and the ohm sign */

static const struct {
    unit_kind kind;
    const char *names; /* in any case */
    scaling scale;
} named_units[] = {
    {UNIT_HERTZ, "Hz hertz", {0, 1, 0}},
    {UNIT_HERTZ, "kHz", {3, 1, 0}},
    {UNIT_HERTZ, "MHz", {6, 1, 0}},
    {UNIT_HERTZ, "GHz", {9, 1, 0}},
    {UNIT_HERTZ, "THz", {12, 1, 0}},
    {UNIT_METRE, "m metre metres meter meters", {0, 1, 0}},
    {UNIT_METRE, "km", {3, 1, 0}},
    {UNIT_METRE, "cm", {-2, 1, 0}},
    {UNIT_METRE, "mm", {-3, 1, 0}},
    {UNIT_METRE, "um \xC2\xB5m \xCE\xBCm", {-6, 1, 0}},
    {UNIT_METRE, "mil mils", {0, 25.4e-6, 0}},
    {UNIT_METRE, "in inch inches", {0, 0.0254, 0}},
    {UNIT_METRE, "ft foot feet", {0, 0.3048, 0}},
    {UNIT_METRE, "kft", {0, 304.8, 0}},
    {UNIT_METRE, "yd", {0, 0.9144, 0}},
    {UNIT_METRE, "mi mile miles", {0, 1609.344, 0}},
    {UNIT_SQUARE_METRE, "m2 m^2 m²", {0, 1, 0}},
    {UNIT_SQUARE_METRE, "mm2 mm^2 mm²", {-6, 1, 0}},
    {UNIT_FRACTION, "%", {-2, 1, 0}},
    {UNIT_DEGREE, "deg degree degrees °", {0, 1, 0}},
    {UNIT_DECIBEL, "dB", {0, 1, 0}},
    {UNIT_DENSITY, "dBm/Hz", {0, 1, 0}},
    {UNIT_POWER, "dBm", {0, 1, 0}},
    {UNIT_NANOSECOND, "ps", {-3, 1, 0}},
    {UNIT_NANOSECOND, "ns", {0, 1, 0}},
    {UNIT_NANOSECOND, "us \xC2\xB5s \xCE\xBCs", {3, 1, 0}},
    {UNIT_DEGREE, "rad", {0, 180 / PI, 0}},
    {UNIT_CELSIUS, "°C C degC", {0, 1, 0}},
    {UNIT_CELSIUS, "°F F degF", {0, 5.0 / 9, -160.0 / 9}},
    {UNIT_CELSIUS, "K", {0, 1, -273.15}},
};

/* These take an SI prefix, whose case matters, and some a length to divide by. */
static const struct {
    const char *names;
    unit_kind kind;
    bool per_length;
} prefixed_units[] = {
    {OHM_NAMES, UNIT_OHM, false},
    {OHM_NAMES, UNIT_OHM_PER_METRE, true},
    {"H", UNIT_HENRY_PER_METRE, true},
    {"F", UNIT_FARAD_PER_METRE, true},
    {"S", UNIT_SIEMENS_PER_METRE, true},
    {"dB", UNIT_DECIBEL_PER_METRE, true},
    {"H", UNIT_HENRY, false},
    {"F", UNIT_FARAD, false},
};

static const char *const examples[] = {
    [UNIT_HERTZ] = "a frequency such as \"100 MHz\" (Hz, kHz, MHz, GHz)",
    [UNIT_METRE] = "a length such as \"100 m\" (um, mm, cm, m, km, mil, in, ft, kft, mi)",
    [UNIT_OHM] = "a resistance such as \"100 ohm\"",
    [UNIT_NONE] = "a plain number",
    [UNIT_WIRE] = "a diameter such as \"0.5 mm\" or \"24 AWG\"",
    [UNIT_FRACTION] = "a fraction such as 0.01 or \"1 %\"",
    [UNIT_DEGREE] = "an angle such as 90 or \"90 deg\"",
    [UNIT_DECIBEL] = "a level such as 3 or \"3 dB\"",
    [UNIT_CELSIUS] = "a temperature such as 20 or \"20 C\"",
    [UNIT_SIEMENS_PER_METRE] = "a value such as \"58 MS/m\"",
    [UNIT_OHM_PER_METRE] = "a value such as \"88 ohm/km\"",
    [UNIT_HENRY_PER_METRE] = "a value such as \"300 nH/m\"",
    [UNIT_FARAD_PER_METRE] = "a value such as \"50 pF/m\"",
    [UNIT_DECIBEL_PER_METRE] = "a loss such as \"2.0 dB/100 m\"",
    [UNIT_SQUARE_METRE] = "an area such as \"0.35 mm2\"",
    [UNIT_NANOSECOND] = "a time such as \"570 ns\"",
    [UNIT_DENSITY] = "a density such as \"-140 dBm/Hz\"",
    [UNIT_POWER] = "a power such as \"4 dBm\"",
    [UNIT_STEP] = "a difference such as 5 or \"5 m\"",
    [UNIT_ANY] = "a number, with or without a unit",
    [UNIT_HENRY] = "an inductance such as \"80 uH\"",
    [UNIT_FARAD] = "a capacitance such as \"30 pF\"",
    [UNIT_IMPEDANCE] = "values in ohm, H or F joined by + or ||, such as \"100 ohm + 1 uF\"",
};

static bool fits(unit_kind unit, unit_kind wanted) {
    if (wanted == UNIT_IMPEDANCE)
        return unit == UNIT_OHM || unit == UNIT_HENRY || unit == UNIT_FARAD;
    return unit == wanted || (unit < UNIT_ANY && (wanted == UNIT_ANY || wanted == UNIT_STEP));
}

static bool find_named(const char *unit, unit_kind kind, scaling *scale) {
    for (size_t i = 0; i < COUNT_OF(named_units); i++)
        if (fits(named_units[i].kind, kind) &&
            text_word_index(named_units[i].names, unit, true) >= 0) {
            *scale = named_units[i].scale;
            return true;
        }
    return false;
}

/* A length, perhaps with a count in front, as in a datasheet's "/100 m". */
static bool find_divisor(const char *text, scaling *per) {
    double count = 1;
    if (text_digit(*text))
        text = text_skip_blanks(number_parse(text, '.', 0, &count));
    if (!(count > 0) || !isfinite(count) || !find_named(text, UNIT_METRE, per))
        return false;
    per->factor *= count;
    return true;
}

static bool find_prefixed(const char *unit, unit_kind kind, scaling *scale) {
    static const struct {
        const char *text;
        int shift;
    } prefixes[] = {{"", 0},   {"f", -15},       {"p", -12},       {"n", -9},
                    {"u", -6}, {"\xC2\xB5", -6}, {"\xCE\xBC", -6}, {"m", -3},
                    {"k", 3},  {"K", 3},         {"M", 6}};
    char top[32];
    const size_t length = strcspn(unit, "/");
    scaling per = {0, 1, 0};
    if (length >= sizeof top || (unit[length] && !find_divisor(unit + length + 1, &per)))
        return false;
    format_text(top, sizeof top, "%.*s", (int)length, unit);
    for (size_t i = 0; i < COUNT_OF(prefixed_units); i++) {
        if (!fits(prefixed_units[i].kind, kind) ||
            prefixed_units[i].per_length != (unit[length] == '/'))
            continue;
        for (size_t p = 0; p < COUNT_OF(prefixes); p++) {
            const size_t skip = strlen(prefixes[p].text);
            if (strncmp(top, prefixes[p].text, skip) == 0 &&
                text_word_index(prefixed_units[i].names, top + skip, true) >= 0) {
                *scale = (scaling){prefixes[p].shift - per.shift, 1 / per.factor, 0};
                return true;
            }
        }
    }
    return false;
}

static bool three_digits(const char *text) {
    return text_digit(text[0]) && text_digit(text[1]) && text_digit(text[2]) &&
           !text_digit(text[3]);
}

/* Drops thousands separators and makes the decimal mark a point, in place. Returns false for
 * "1,000", which is one in much of the world and a thousand in the rest. */
static bool tidy_separators(char *text) {
    char *start = text + (*text == '-' || *text == '+');
    char *mark = start + strspn(start, "0123456789");
    const char separator = *mark;
    if (mark > start && mark - start <= 3 && *start != '0' && separator &&
        strchr(",. '", separator)) {
        int groups = 0;
        const char *end = mark;
        for (; *end == separator && three_digits(end + 1); end += 4)
            groups++;
        const bool decimals = *end != separator && (*end == '.' || *end == ',');
        const bool grouped = groups > 1 || (groups && (decimals || !strchr(",.", separator)));
        if (groups == 1 && !grouped && separator == ',' && (*end | 32) != 'e')
            return false;
        for (; grouped && groups; groups--, mark += 3)
            memmove(mark, mark + 1, strlen(mark));
    }
    if (*mark == ',' && text_digit(mark[1]))
        *mark = '.';
    return true;
}

/* Datasheets also print "dB / 100 m". */
static void close_up_slash(char *text) {
    char *slash = strchr(text, '/');
    if (!slash)
        return;
    const char *rest = text_skip_blanks(slash + 1);
    while (slash > text && text_blank(slash[-1]))
        slash--;
    *slash = '/';
    memmove(slash + 1, rest, strlen(rest) + 1);
}

twl_status quantity_parse(const char *text, unit_kind kind, double *value, twl_error *error) {
    char clean[128];
    size_t length = (size_t)format_text(clean, sizeof clean, "%s", text_skip_blanks(text));
    if (length >= sizeof clean)
        return FAIL(error, TWL_INVALID, "the value is too long; write %s", examples[kind]);
    while (length && text_blank(clean[length - 1]))
        clean[--length] = '\0';
    close_up_slash(clean);
    if (!tidy_separators(clean))
        return FAIL(error, TWL_INVALID,
                    "\"%s\" is ambiguous, since a comma can mark thousands or decimals; leave it "
                    "out, or use a point",
                    text);
    const bool gauge = kind == UNIT_WIRE || kind == UNIT_ANY;
    const char *gauge_first = gauge ? text_after(clean, "AWG") : NULL;
    const char *end =
        number_parse(gauge_first ? text_skip_blanks(gauge_first) : clean, '.', 0, value);
    if (!end)
        return FAIL(error, TWL_INVALID, "\"%s\" is not a number; write %s", text, examples[kind]);
    const char *unit = text_skip_blanks(end);
    scaling scale;
    if (gauge_first ? !*unit : gauge && text_same(unit, "AWG")) {
        *value = 0.127e-3 * pow(92, (36 - *value) / 39); /* ASTM B258 */
    } else if (*unit) {
        if (gauge_first || (!find_named(unit, kind == UNIT_WIRE ? UNIT_METRE : kind, &scale) &&
                            !find_prefixed(unit, kind, &scale)))
            return FAIL(error, TWL_INVALID, "\"%s\" has the wrong unit \"%s\"; write %s", text,
                        unit, examples[kind]);
        number_parse(clean, '.', scale.shift, value);
        *value = *value * scale.factor + (kind == UNIT_STEP ? 0 : scale.offset);
    }
    if (!isfinite(*value))
        return FAIL(error, TWL_INVALID, "\"%s\" is too large for a number; write %s", text,
                    examples[kind]);
    return TWL_OK;
}

twl_status twl_parse_quantity(const char *text, twl_unit unit, double *value, twl_error *error) {
    if (unit != TWL_HERTZ && unit != TWL_METRE && unit != TWL_OHM)
        return FAIL(error, TWL_INVALID, "unknown unit %d", (int)unit);
    buffer clean = {0};
    buffer_puts(&clean, text);
    twl_status status = text_decode(&clean, "value", error);
    if (status == TWL_OK)
        status = quantity_parse(buffer_text(&clean), (unit_kind)unit, value, error);
    buffer_free(&clean);
    return status;
}
