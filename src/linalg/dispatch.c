/* Chooses the kernel at run time, and sets up the machine for it. */
#include "linalg/kernel.h"

#include "base/text.h"
#include "linalg/blas.h"

#include <stdlib.h>

#ifdef __x86_64__
#include <xmmintrin.h>
#endif

const kernel *kernel_available(int index) {
#ifdef __x86_64__
    const bool fused = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
    if (fused && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
        index-- == 0)
        return &kernel_avx512;
    if (fused && index-- == 0)
        return &kernel_avx2;
#endif
    return index == 0 ? &kernel_baseline : NULL;
}

twl_status kernel_choose(const kernel **chosen, twl_error *error) {
    const char *wanted = getenv("TWISTLINE_ISA");
    char names[64] = "";
    int length = 0;
    for (int i = 0; (*chosen = kernel_available(i)); i++) {
        if (!wanted || !*wanted || text_same(wanted, (*chosen)->name))
            return TWL_OK;
        length += format_text(names + length, sizeof names - (size_t)length, "%s%s", i ? ", " : "",
                              (*chosen)->name);
    }
    return FAIL(error, TWL_INVALID, "TWISTLINE_ISA is \"%s\"; this CPU can run: %s", wanted, names);
}

twl_status twl_backend(const char **kernel_name, const char **blas, twl_error *error) {
    const kernel *chosen;
    TRY(blas_check(error));
    TRY(kernel_choose(&chosen, error));
    *kernel_name = chosen->name;
    *blas = openblas_get_config();
    return TWL_OK;
}

unsigned subnormals_off(void) {
#ifdef __x86_64__
    const unsigned saved = _mm_getcsr(), flush_to_zero = 0x8000, denormals_are_zero = 0x40;
    _mm_setcsr(saved | flush_to_zero | denormals_are_zero);
    return saved;
#else
    return 0;
#endif
}

void subnormals_restore(unsigned saved) {
#ifdef __x86_64__
    _mm_setcsr(saved);
#else
    (void)saved;
#endif
}
