#include "support.h"

twl_error error;

void check_near(cplx actual, cplx expected, double tolerance, const char *what, const char *file,
                int line) {
    if (cabs(actual - expected) <= tolerance)
        return;
    print_error("%s is %.17g%+.17gj, not %.17g%+.17gj within %g\n", what, creal(actual),
                cimag(actual), creal(expected), cimag(expected), tolerance);
    _fail(file, line);
}

void check_ok(twl_status status, const char *file, int line) {
    if (status == TWL_OK)
        return;
    print_error("%s\n", error.message);
    _fail(file, line);
}

uint64_t draw_bits(void) {
    static uint64_t state = 20161;
    state ^= state << 13;
    state ^= state >> 7;
    state ^= state << 17;
    return state;
}

double draw_uniform(double low, double high) {
    return low + (high - low) * (double)(draw_bits() >> 11) * 0x1p-53;
}

cplx draw_complex(void) {
    const double re = draw_uniform(-1, 1);
    return CMPLX(re, draw_uniform(-1, 1));
}

void plain_product(int n, cplx *c, const cplx *a, const cplx *b) {
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++) {
            c[i * n + j] = 0;
            for (int k = 0; k < n; k++)
                c[i * n + j] += a[i * n + k] * b[k * n + j];
        }
}
