/* What the library's tests share. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "base/maths.h"

#include <twistline/twistline.h>

#define assert_near(actual, expected, tolerance)                                                   \
    check_near(actual, expected, tolerance, #actual, __FILE__, __LINE__)
void check_near(cplx actual, cplx expected, double tolerance, const char *what, const char *file,
                int line);

/* For a call whose last argument is `&error`. */
extern twl_error error;
#define assert_ok(call) check_ok(call, __FILE__, __LINE__)
void check_ok(twl_status status, const char *file, int line);

/* One seeded sequence for each test program. */
uint64_t draw_bits(void);
double draw_uniform(double low, double high);
cplx draw_complex(void);

/* c = a·b by the definition. */
void plain_product(int n, cplx *c, const cplx *a, const cplx *b);

#define TEST(name) static void name(void **state __attribute__((unused)))
#define RUN_TESTS(...)                                                                             \
    int main(void) {                                                                               \
        const struct CMUnitTest tests[] = {__VA_ARGS__};                                           \
        return cmocka_run_group_tests(tests, NULL, NULL);                                          \
    }
