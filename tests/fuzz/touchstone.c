/* The Touchstone reader, and the resampling of whatever it accepts. */
#include "fuzz.h"

#include "formats/touchstone_file.h"
#include "network/forms.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char *const names[] = {"a.ts", "a.s1p", "a.s2p", "a.s3p", "a.s5p"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        buffer text = {0};
        twl_network *network = NULL, *resampled = NULL;
        twl_error error = {"a."};
        if (decode(data, size, &text) &&
            touchstone_parse(text.data, names[i], &network, &error) == TWL_OK) {
            require(all_finite(network->s, network->points * network_elements(network)));
            require(check_frequencies(network->points, network->frequencies, NULL) == TWL_OK);
            require(check_references(network->ports, network->references, NULL) == TWL_OK);
            const double middle =
                network->frequencies[0] / 2 + network->frequencies[network->points - 1] / 2;
            twl_network_resample(network, 1, &middle, &resampled, NULL);
        }
        require(text_after(error.message, "a."));
        twl_network_free(network);
        twl_network_free(resampled);
        buffer_free(&text);
    }
    return 0;
}
