#include "formats/w_element_spice.h"

#include "base/maths.h"
#include "base/text.h"

#include <string.h>

#define GAPS " \t,()[]{}'\"\\"
#define WORD_ENDS GAPS "\n=*$;"

static const char *next_line(const char *text) {
    text += strcspn(text, "\n");
    return text + (*text == '\n');
}

/* Moves past the next word of the line and the gap after it. The word is empty at the end of the
 * line, at a comment and at an equals sign. */
static spice_word take_word(const char **text) {
    spice_word taken;
    const char *start = *text + strspn(*text, GAPS);
    const size_t length = strcspn(start, WORD_ENDS);
    format_text(taken.text, sizeof taken.text, "%.*s", (int)min_size(length, sizeof taken.text),
                start);
    *text = start + length + strspn(start + length, GAPS);
    return taken;
}

bool w_has_model_card(const char *text) {
    for (; *text; text = next_line(text))
        if (text_after(text_skip_blanks(text), ".model"))
            return true;
    return false;
}

static twl_status read_words(const char *text, spice_reader *read, void *context) {
    for (spice_word next = take_word(&text); *next.text || *text == '='; next = take_word(&text)) {
        const bool is_key = *text == '=';
        text += is_key;
        TRY(read(context, next.text, is_key));
    }
    return TWL_OK;
}

twl_status spice_read_card(spice_file *in, const char *kind, const char *model, spice_reader *read,
                           void *context) {
    enum { OUTSIDE, WANTS_NAME, WANTS_KIND, INSIDE } state = OUTSIDE;
    in->card_line = 0;
    in->line = 1;
    for (const char *text = in->text; *text; text = next_line(text), in->line++) {
        const char *at = text_skip_blanks(text), *rest = at;
        const spice_word first = take_word(&rest);
        if (text_same(first.text, ".model")) {
            state = WANTS_NAME;
            at = rest;
        } else if (*at == '+') {
            at++;
        } else if (*rest != '=' && (text_letter(*at) || (*at == '.' && text_letter(at[1])))) {
            state = OUTSIDE;
        }
        while (state == WANTS_NAME || state == WANTS_KIND) {
            const spice_word next = take_word(&at);
            if (!*next.text)
                break;
            if (state == WANTS_NAME)
                state = !model || text_same(next.text, model) ? WANTS_KIND : OUTSIDE;
            else
                state = text_same(next.text, kind) ? INSIDE : OUTSIDE;
            if (state == INSIDE && in->card_line)
                return SPICE_FAIL(in, in->line,
                                  "this is a second %s model%s, after that of line %d; keep one in "
                                  "each file",
                                  kind, model ? " of its name" : "", in->card_line);
            if (state == INSIDE)
                in->card_line = in->line;
        }
        if (state == INSIDE)
            TRY(read_words(at, read, context));
    }
    return TWL_OK;
}
