/* The decoder, quantities with units, and our numbers against the C library's. */
#include "fuzz.h"

#include "base/number.h"
#include "base/settings/quantity.h"

#include <jansson.h>
#include <math.h>

static void check_number(const char *text) {
    double value;
    const char *end = number_parse(text, '.', 0, &value);
    char *theirs;
    const double expected = strtod(text, &theirs);
    if (end == theirs)
        require(value == expected &&
                (isinf(value) || strtod(exact_label(value).text, NULL) == value));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    buffer text = {0};
    if (decode(data, size, &text)) {
        json_t *string = json_stringn(text.data, text.length); /* NULL unless it is valid UTF-8 */
        require(string && strlen(text.data) == text.length && !strchr(text.data, '\r'));
        json_decref(string);
        check_number(text.data);
        for (unit_kind kind = UNIT_HERTZ; kind <= UNIT_IMPEDANCE; kind++) {
            double value;
            require(quantity_parse(text.data, kind, &value, NULL) != TWL_OK || isfinite(value));
        }
    }
    buffer_free(&text);
    return 0;
}
