/* Status codes, errors and facts about the build. */
#ifndef TWISTLINE_BASE_H
#define TWISTLINE_BASE_H

#include <stddef.h>

#if defined(__GNUC__)
#define TWL_VISIBLE __attribute__((visibility("default")))
#else
#define TWL_VISIBLE
#endif
#ifdef __cplusplus
#define TWL_API extern "C" TWL_VISIBLE
#else
#define TWL_API TWL_VISIBLE
#endif

#define TWL_VERSION "0.1.0"

typedef enum twl_status {
    TWL_OK = 0,
    TWL_INVALID = 1, /* bad input or argument, or an input file that cannot be read */
    TWL_IO = 2,      /* an output could not be written */
    TWL_NO_MEMORY = 3,
    TWL_SINGULAR = 4, /* the matrix asked for does not exist, or is not finite */
    TWL_CANCELLED = 5
} twl_status;

/* Filled in by a call that fails; every `error` argument may be NULL. The message is one line of
 * UTF-8, and for input reads "file:line: what is wrong; what would be right". */
typedef struct twl_error {
    char message[1024];
} twl_error;

/* The version of the library in use, which may be newer than TWL_VERSION. */
TWL_API const char *twl_version(void);

/* Names the SIMD kernel and the BLAS in use, as static strings. Fails with TWL_INVALID if
 * $TWISTLINE_ISA asks for a kernel that this CPU lacks, and with TWL_NO_MEMORY if a limit on the
 * address space leaves OpenBLAS no room to work. */
TWL_API twl_status twl_backend(const char **kernel, const char **blas, twl_error *error);

typedef enum twl_unit { TWL_HERTZ = 0, TWL_METRE = 1, TWL_OHM = 2 } twl_unit;

/* Reads text such as "100 MHz" or "300 ft" as config files do, in any locale. */
TWL_API twl_status twl_parse_quantity(const char *text, twl_unit unit, double *value,
                                      twl_error *error);

/* The form of a description. */
typedef enum twl_style { TWL_TEXT = 0, TWL_JSON = 1, TWL_SVG = 2, TWL_HTML = 3 } twl_style;

/* Writes a text, such as a cable's or a page's, as the library writes its own files: whole or not
 * at all, through links, and keeping the permissions of a file that is there. Fails with TWL_IO. */
TWL_API twl_status twl_text_save(const char *text, const char *path, twl_error *error);

/* Frees text that the library returned as `char *`. Like every twl_*_free, it accepts NULL. */
TWL_API void twl_text_free(char *text);

#endif
