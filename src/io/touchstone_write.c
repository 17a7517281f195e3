#include "io/touchstone_write.h"

#include "base/number.h"

twl_status touchstone_write(const twl_network *network, const char *path, const char *comment,
                            twl_error *error) {
    const int n = network->ports;
    output file;
    output_open(&file, "%s", path);
    buffer_printf(&file.text, "! %s\n# Hz S RI R %s\n", comment,
                  exact_label(network->references[0]).text);
    for (size_t point = 0; point < network->points; point++) {
        buffer_puts(&file.text, exact_label(network->frequencies[point]).text);
        for (int i = 0; i < n * n; i++) {
            const cplx value = network_matrix(network, point)[n == 2 ? i % 2 * 2 + i / 2 : i];
            buffer_puts(&file.text, n > 2 && i && i % n % 4 == 0 ? "\n " : " ");
            buffer_puts(&file.text, exact_label(creal(value)).text);
            buffer_putc(&file.text, ' ');
            buffer_puts(&file.text, exact_label(cimag(value)).text);
        }
        buffer_putc(&file.text, '\n');
        output_drain(&file);
    }
    return output_close(&file, error);
}
