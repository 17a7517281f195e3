#include "formats/csv.h"

#include "base/number.h"
#include "base/settings/quantity.h"
#include "base/text.h"

#include <string.h>

void csv_row(buffer *out, double first, const double *row, size_t width) {
    char *start = buffer_reserve(out, (width + 1) * (NUMBER_ROOM + 1));
    if (!start)
        return;
    char *at = start + number_exact(start, first);
    at += numbers_fixed(at, ',', row, width);
    *at++ = '\n';
    buffer_grew(out, (size_t)(at - start));
}

void csv_text(buffer *out, const char *text) {
    buffer line = {0};
    double unused;
    const char *start = text_skip_blanks(text);
    if (*start && strchr("=+-@", *start) && quantity_parse(text, UNIT_ANY, &unused, NULL) != TWL_OK)
        buffer_putc(&line, '\'');
    text_add_line(&line, text);
    const char *quote = strpbrk(buffer_text(&line), "\",;") ? "\"" : "";
    buffer_printf(out, ",%s", quote);
    for (const char *at = buffer_text(&line); *at; at++)
        buffer_add(out, *at == '"' ? "\"\"" : at, *at == '"' ? 2 : 1);
    buffer_puts(out, quote);
    out->failed |= line.failed;
    buffer_free(&line);
}
