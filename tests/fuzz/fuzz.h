/* What the fuzz targets share. */
#pragma once

#include "base/text.h"
#include "cable/cable.h"

#include <ctype.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static inline void require(bool fact) {
    if (!fact)
        abort();
}

/* Through the decoder, as every reader's input goes. Free the buffer in any case. */
static inline bool decode(const uint8_t *data, size_t size, buffer *text) {
    buffer_add(text, data, size);
    return text_decode(text, "input", NULL) == TWL_OK;
}

/* A config may name only the files of the folder that it is run in, which has no folders. So a
 * slash stays only in a comment's mark, or after a letter or digit as in "dB/km". */
static inline bool decode_config(const uint8_t *data, size_t size, buffer *text) {
    if (!decode(data, size, text) || strstr(text->data, "\\x"))
        return false;
    for (char *at = text->data; (at = strpbrk(at, "/\\")); at++) {
        const unsigned char before = at == text->data ? 0 : (unsigned char)at[-1];
        if (!(at[1] == '*' || before == '*' || (*at == '/' ? isalnum(before) : at[1] == '"')))
            *at = '_';
    }
    return true;
}

/* A table or datasheet that was accepted has finite Z and Y, within its points and far beyond. */
static inline void check_finite(const cable *made) {
    if (!made || (made->model != &model_table && made->model != &model_datasheet))
        return;
    const double frequencies[] = {1e-3, 1, 1e3, 3e5, 7e6, 1e8, 1e10, 1e12};
    const size_t size = cable_elements(made);
    cplx *values = calloc(2 * size, sizeof *values);
    for (size_t k = 0; values && k < COUNT_OF(frequencies); k++) {
        made->model->mean(made, frequencies[k], values, values + size, NULL);
        for (size_t i = 0; i < 2 * size; i++)
            require(isfinite(creal(values[i])) && isfinite(cimag(values[i])));
    }
    free(values);
}
