/* Impedance expressions: whatever is accepted has a finite, passive value at every frequency. */
#include "fuzz.h"

#include "base/settings/impedance.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const double frequencies[] = {0, 1e-300, 1 / (2 * PI), 1e6, 1e12};
    buffer text = {0};
    twl_error error = {""};
    impedance z;
    if (decode(data, size, &text)) {
        const bool accepted = impedance_parse(buffer_text(&text), &z, &error) == TWL_OK;
        require(accepted ? z.count % 2 == 1 : *error.message != '\0');
        for (size_t i = 0; accepted && i < COUNT_OF(frequencies); i++) {
            const impedance_ratio at = impedance_at(&z, frequencies[i]);
            require(at.u != 0 || at.i != 0);
            require(cabs(impedance_reflection(&z, frequencies[i], 100)) <= 1 + 1e-6);
        }
    }
    buffer_free(&text);
    return 0;
}
