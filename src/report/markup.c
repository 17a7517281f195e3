#include "report/markup.h"

#include "base/text.h"

#include <string.h>

static bool starts_character(char byte) {
    return ((unsigned char)byte & 0xC0) != 0x80;
}

void markup_add_text(buffer *out, const char *text, size_t longest) {
    buffer line = {0};
    text_add_line(&line, text);
    size_t count = 0, seen = 0;
    for (const char *at = buffer_text(&line); *at; at++)
        count += starts_character(*at);
    const size_t head = longest / 2, dropped = count > longest ? count - longest + 1 : 0;
    for (const char *at = buffer_text(&line); *at; at++) {
        seen += starts_character(*at);
        if (seen > head && seen - head <= dropped)
            buffer_puts(out, seen == head + 1 && starts_character(*at) ? "…" : "");
        else if (strchr("<>&\"'", *at))
            buffer_printf(out, "&#%d;", *at);
        else
            buffer_putc(out, *at);
    }
    out->failed |= line.failed;
    buffer_free(&line);
}
