#include "../support/support.h"

#include "base/number.h"
#include "base/settings/quantity.h"

#include <float.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static double any_double(void) {
    for (;;) {
        const uint64_t bits = draw_bits();
        double value;
        memcpy(&value, &bits, sizeof value);
        if (isfinite(value))
            return value;
    }
}

static void assert_reads_like_strtod(const char *text) {
    double value;
    assert_ptr_equal(number_parse(text, '.', 0, &value), text + strlen(text));
    if (value != strtod(text, NULL))
        fail_msg("%s was read as %.17g", text, value);
}

TEST(reading_agrees_with_strtod) {
    const char *const hard[] = {"9007199254740993",
                                "9007199254740992.99999999999999999999",
                                "1e23",
                                "8.5e-324",
                                "2.2250738585072011e-308",
                                "1.7976931348623157e308",
                                "1e400",
                                "1e-400",
                                "0.000000000000000000000000000001",
                                "00012.50",
                                ".5",
                                "5.",
                                "-0",
                                "18446744073709551616",
                                "0.99999999999999999"};
    for (size_t i = 0; i < COUNT_OF(hard); i++)
        assert_reads_like_strtod(hard[i]);
    for (int i = 0; i < 200000; i++) {
        char text[64];
        snprintf(text, sizeof text, "%.*g", 1 + i % 22, i % 3 ? draw_uniform(-1, 1) : any_double());
        assert_reads_like_strtod(text);
    }
}

TEST(exact_numbers_read_back_through_strtod) {
    for (int i = 0; i < 200000; i++) {
        double value = i % 2 ? any_double() : draw_uniform(-1, 1);
        if (i < 1890)
            value = nextafter(pow(10, floor(i / 3.0) - 322), i % 3 == 0 ? 0
                                                             : i % 3 == 1
                                                                 ? DBL_MAX
                                                                 : pow(10, floor(i / 3.0) - 322));
        if (strtod(exact_label(value).text, NULL) != value)
            fail_msg("%.17g was written as %s", value, exact_label(value).text);
    }
    assert_string_equal(exact_label(0.1).text, "0.1");
    assert_string_equal(exact_label(212e6).text, "212000000");
    assert_string_equal(exact_label(-2.5e-7).text, "-2.5e-7");
}

TEST(six_decimals_agree_with_printf) {
    for (int i = 0; i < 50000; i++) {
        const double value = draw_uniform(-50, 700);
        char ours[NUMBER_ROOM + 1], theirs[64];
        ours[number_fixed(ours, value)] = '\0';
        snprintf(theirs, sizeof theirs, "%.6f", value);
        assert_string_equal(ours, theirs);
    }
}

TEST(a_row_of_losses_matches_printf_at_every_count_of_digits) {
    const double row[] = {0,   0.0000004, 9.9999996, 10.25,     99.9999996, 100.000001, 998.9999999,
                          999, 1000.5,    -3.125,    1002003.5, INFINITY,   -INFINITY};
    char ours[sizeof row / sizeof *row * (NUMBER_ROOM + 1)], theirs[sizeof ours];
    size_t length = 0;
    for (size_t i = 0; i < sizeof row / sizeof *row; i++)
        length += (size_t)snprintf(theirs + length, sizeof theirs - length, ",%.6f", row[i]);
    ours[numbers_fixed(ours, ',', row, sizeof row / sizeof *row)] = '\0';
    assert_string_equal(ours, theirs);
}

TEST(quantities_are_read_as_people_type_them) {
    static const struct {
        const char *text;
        unit_kind kind;
        double value;
    } cases[] = {{"100MHz", UNIT_HERTZ, 1e8},
                 {" 100 mhz ", UNIT_HERTZ, 1e8},
                 {"0,5 mm", UNIT_METRE, 5e-4},
                 {"0,125 mm", UNIT_METRE, 125e-6},
                 {"5 µm", UNIT_METRE, 5e-6},
                 {"5 μm", UNIT_METRE, 5e-6},
                 {"5 um", UNIT_METRE, 5e-6},
                 {"300 ft", UNIT_METRE, 91.44},
                 {"1.2 km", UNIT_METRE, 1200},
                 {"1.000 m", UNIT_METRE, 1},
                 {"1 000 m", UNIT_METRE, 1000},
                 {"1,000.5 m", UNIT_METRE, 1000.5},
                 {"1.000,5 m", UNIT_METRE, 1000.5},
                 {"1,000,000 Hz", UNIT_HERTZ, 1e6},
                 {"36 AWG", UNIT_WIRE, 0.127e-3},
                 {"awg36", UNIT_WIRE, 0.127e-3},
                 {"100 ohm", UNIT_OHM, 100},
                 {"100 Ω", UNIT_OHM, 100},
                 {"1 kOhm", UNIT_OHM, 1000},
                 {"2 MΩ", UNIT_OHM, 2e6},
                 {"50 nF/km", UNIT_FARAD_PER_METRE, 5e-11},
                 {"50 nF / km", UNIT_FARAD_PER_METRE, 5e-11},
                 {"2 dB/ 100 m", UNIT_DECIBEL_PER_METRE, 0.02},
                 {"3 dBm /Hz", UNIT_DENSITY, 3},
                 {"58 MS/m", UNIT_SIEMENS_PER_METRE, 5.8e7},
                 {"2 %", UNIT_FRACTION, 0.02},
                 {"68 °F", UNIT_CELSIUS, 20}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        double value;
        assert_ok(quantity_parse(cases[i].text, cases[i].kind, &value, &error));
        assert_near(value, cases[i].value, 4e-16 * cases[i].value);
    }
    double gauge_24;
    assert_ok(quantity_parse("24 AWG", UNIT_WIRE, &gauge_24, &error));
    assert_near(gauge_24, 0.5106e-3, 0.0001e-3);
}

TEST(quantities_with_two_meanings_or_none_are_refused) {
    const char *const bad[] = {"1,000 m", "12,500 m", "100 MHz", "24 AWG", "m",     "",
                               "1e400 m", "1.2.3 m",  "nan",     "inf",    "1 2 m", "5 m m"};
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        double value;
        assert_int_equal(quantity_parse(bad[i], UNIT_METRE, &value, &error), TWL_INVALID);
    }
}

RUN_TESTS(cmocka_unit_test(reading_agrees_with_strtod),
          cmocka_unit_test(exact_numbers_read_back_through_strtod),
          cmocka_unit_test(six_decimals_agree_with_printf),
          cmocka_unit_test(a_row_of_losses_matches_printf_at_every_count_of_digits),
          cmocka_unit_test(quantities_are_read_as_people_type_them),
          cmocka_unit_test(quantities_with_two_meanings_or_none_are_refused))
