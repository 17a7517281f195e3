#include "config/table_write.h"

#include "base/number.h"
#include "base/text.h"

void table_add_quoted(buffer *out, const char *text) {
    buffer line = {0};
    text_add_line(&line, text);
    buffer_putc(out, '"');
    for (const char *at = buffer_text(&line); *at; at++) {
        if (*at == '"' || *at == '\\')
            buffer_putc(out, '\\');
        buffer_putc(out, *at);
    }
    buffer_putc(out, '"');
    out->failed |= line.failed;
    buffer_free(&line);
}

void table_add_matrix(buffer *out, char key, size_t n, const double *values) {
    buffer_printf(out, "    %c = ", key);
    for (size_t i = 0; i < n * n; i++) {
        if (n > 1)
            buffer_puts(out, !i ? "( [" : i % n ? ", " : "],\n          [");
        buffer_puts(out, exact_label(values[i] + 0.0).text);
    }
    buffer_puts(out, n > 1 ? "] );\n" : ";\n");
}
