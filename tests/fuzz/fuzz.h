/* What the fuzz targets share. */
#pragma once

#include "base/text.h"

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
