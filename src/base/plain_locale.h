/* The C locale, on this thread and for a moment, whatever the host program has set. */
#pragma once

#include <locale.h>

typedef struct {
    locale_t plain, callers;
} locale_swap;

static inline locale_swap plain_locale_enter(void) {
    const locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    return (locale_swap){plain, uselocale(plain)};
}

static inline void plain_locale_leave(locale_swap swap) {
    uselocale(swap.callers);
    if (swap.plain)
        freelocale(swap.plain);
}
