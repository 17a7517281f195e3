/* Chooses the kernel at run time, and sets up the machine for it. */
#include "linalg/kernel.h"

#include "base/text.h"

#include <cblas.h>
#include <pthread.h>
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
    TRY(kernel_choose(&chosen, error));
    blas_prepare();
    *kernel_name = chosen->name;
    *blas = openblas_get_config();
    return TWL_OK;
}

static void use_one_blas_thread(void) {
    /* In OpenBLAS's OpenMP build this call would set OpenMP's count as well, and it is not needed:
     * that build starts no threads inside a parallel region. */
    if (openblas_get_parallel() == OPENBLAS_THREAD)
        openblas_set_num_threads(1);
}

void blas_prepare(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, use_one_blas_thread);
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
