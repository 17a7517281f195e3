/* The version of the library that a program has loaded. */
#include <twistline/base.h>

const char *twl_version(void) {
    return TWL_VERSION;
}
