#include "base/text.h"

#include "base/maths.h"

#include <errno.h>
#include <fcntl.h>
#include <stdint.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct {
    const unsigned char *at, *end;
    int width; /* bytes in a code unit */
    bool big_endian;
} decoder;

static uint32_t next_unit(decoder *in) {
    uint32_t unit = 0;
    for (int i = 0; i < in->width; i++)
        unit |= (uint32_t)in->at[i] << 8 * (in->big_endian ? in->width - 1 - i : i);
    in->at += in->width;
    return unit;
}

/* A byte that starts no valid UTF-8 sequence is Windows-1252. */
static uint32_t next_narrow(decoder *in) {
    static const uint16_t windows[32] = {
        0x20AC, 0xFFFD, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
        0x2039, 0x0152, 0xFFFD, 0x017D, 0xFFFD, 0xFFFD, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
        0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0xFFFD, 0x017E, 0x0178};
    static const uint32_t least[] = {0, 0x80, 0x800, 0x10000};
    const uint32_t first = *in->at++;
    const int more = first >= 0xF8 ? 0 : (first >= 0xC0) + (first >= 0xE0) + (first >= 0xF0);
    uint32_t code = first & (0x3FU >> more);
    int found = 0;
    while (found < more && in->at + found < in->end && (in->at[found] & 0xC0) == 0x80)
        code = code << 6 | (in->at[found++] & 0x3FU);
    if (more && found == more && code >= least[more] && code <= 0x10FFFF && code >> 11 != 0x1B) {
        in->at += more;
        return code;
    }
    return first >= 0x80 && first < 0xA0 ? windows[first - 0x80] : first;
}

static uint32_t next_character(decoder *in) {
    if (in->width == 1)
        return next_narrow(in);
    uint32_t code = next_unit(in);
    if (code >> 10 == 0x36 && in->at < in->end) {
        decoder ahead = *in;
        const uint32_t low = next_unit(&ahead);
        if (low >> 10 == 0x37) {
            code = 0x10000 + ((code & 0x3FF) << 10 | (low & 0x3FF));
            *in = ahead;
        }
    }
    return code > 0x10FFFF || code >> 11 == 0x1B ? 0xFFFD : code;
}

static void put_character(buffer *out, uint32_t code) {
    static const unsigned char lead[] = {0, 0xC0, 0xE0, 0xF0};
    const int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    unsigned char bytes[4];
    for (int i = more; i > 0; i--, code >>= 6)
        bytes[i] = (unsigned char)(0x80 | (code & 0x3F));
    bytes[0] = (unsigned char)(lead[more] | code);
    buffer_add(out, bytes, (size_t)more + 1);
}

/* Wide text shows itself by its mark, or by the zero bytes of its first character. */
static decoder detect(const unsigned char *b, size_t size) {
    decoder in = {b, b + size, 1, false};
    if (size < 2)
        return in;
    const bool little = (b[0] == 0xFF && b[1] == 0xFE) || (b[0] && !b[1]);
    in.big_endian = (b[0] == 0xFE && b[1] == 0xFF) || !b[0];
    if (little || in.big_endian)
        in.width = size >= 4 && (little ? !b[2] && !b[3] : !b[0] && !b[1]) ? 4 : 2;
    return in;
}

static bool already_clean(const buffer *text) {
    unsigned char odd = 0;
    for (size_t i = 0; i < text->length; i++) {
        const unsigned char c = (unsigned char)text->data[i];
        odd |= (unsigned char)((c >= 0x80) | ((c < ' ') & (c != '\n') & (c != '\t')));
    }
    return !odd;
}

static bool is_space(uint32_t code) {
    return code == 0xA0 || (code >= 0x2000 && code <= 0x200A) || code == 0x202F || code == 0x3000 ||
           code == '\f' || code == '\v';
}

twl_status text_decode(buffer *text, const char *name, twl_error *error) {
    buffer_add(text, "", 0);
    if (text->failed)
        return FAIL_MEMORY(error);
    if (already_clean(text))
        return TWL_OK;
    decoder in = detect((const unsigned char *)text->data, text->length);
    bool binary = text->length % (size_t)in.width != 0;
    buffer out = {0};
    buffer_add(&out, "", 0);
    size_t line = 1;
    for (uint32_t previous = 0; !binary && in.at < in.end;) {
        const unsigned char *run = in.at;
        while (in.width == 1 && in.at < in.end - 1 && *in.at >= ' ' && *in.at < 0x80)
            previous = *in.at++;
        buffer_add(&out, run, (size_t)(in.at - run));
        const uint32_t code = next_character(&in);
        if (code == '\r' || (code == '\n' && previous != '\r')) {
            buffer_putc(&out, '\n');
            line++;
        } else if (is_space(code)) {
            buffer_putc(&out, ' ');
        } else if (code == 0x2212 || (code >= 0x2010 && code <= 0x2013)) {
            buffer_putc(&out, '-');
        } else if (code == 0) {
            binary = true;
        } else if (code != '\n' && code != 0xFEFF && code != 0x200B && code != 0x1A) {
            put_character(&out, code);
        }
        previous = code;
    }
    buffer_free(text);
    *text = out;
    if (binary)
        return FAIL(error, TWL_INVALID,
                    "%s:%zu: this is binary or cut-off data; save the file as plain text", name,
                    line);
    return out.failed ? FAIL_MEMORY(error) : TWL_OK;
}

static twl_status read_bytes(int file, const char *path, size_t limit, buffer *text,
                             twl_error *error) {
    struct stat facts;
    const size_t size = fstat(file, &facts) == 0 ? (size_t)facts.st_size : 0;
    while (size <= limit && text->length <= limit) {
        const size_t room = size > text->length ? size - text->length + 4096 : 4000;
        char *end = buffer_reserve(text, room);
        if (!end)
            return FAIL_MEMORY(error);
        const ssize_t got = read(file, end, room);
        if (got == 0)
            return TWL_OK;
        if (got > 0)
            buffer_grew(text, (size_t)got);
        else if (errno != EINTR)
            return FAIL(error, TWL_INVALID, "%s: cannot read it: %s", path, strerror(errno));
    }
    return FAIL(error, TWL_INVALID, "%s: the file is larger than the limit of %zu MiB", path,
                limit >> 20);
}

twl_status text_read_file(const char *path, size_t limit, buffer *text, twl_error *error) {
    const int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return FAIL(error, TWL_INVALID, "%s: cannot open it: %s", path, strerror(errno));
    const twl_status status = read_bytes(file, path, limit, text, error);
    close(file);
    return status == TWL_OK ? text_decode(text, path, error) : status;
}

void text_add_line(buffer *out, const char *text) {
    decoder in = {(const unsigned char *)text, (const unsigned char *)text + strlen(text), 1,
                  false};
    while (in.at < in.end) {
        const uint32_t code = next_narrow(&in);
        const bool control = code < ' ' || (code >= 0x7F && code < 0xA0) || code >> 1 == 0x1014;
        put_character(out, control ? ' ' : code);
    }
}

static int lower(char c) {
    return c >= 'A' && c <= 'Z' ? c + 32 : c;
}

const char *text_after(const char *text, const char *prefix) {
    for (; *prefix; text++, prefix++)
        if (lower(*text) != lower(*prefix))
            return NULL;
    return text;
}

bool text_same(const char *a, const char *b) {
    const char *rest = text_after(a, b);
    return rest && !*rest;
}

bool text_ends_with(const char *text, const char *suffix) {
    const size_t length = strlen(text), tail = strlen(suffix);
    return length >= tail && text_same(text + length - tail, suffix);
}

int text_word_index(const char *words, const char *word, bool any_case) {
    for (int index = 0; *words; index++) {
        const size_t length = strcspn(words, " ");
        if (length == strlen(word) &&
            (any_case ? text_after(words, word) != NULL : strncmp(words, word, length) == 0))
            return index;
        words = text_skip_blanks(words + length);
    }
    return -1;
}

enum { LONGEST_WORD = 40 };

/* Insertions, deletions, changes and swaps of neighbours. */
static size_t edit_distance(const char *a, size_t m, const char *b, size_t n) {
    size_t d[LONGEST_WORD + 1][LONGEST_WORD + 1];
    if (m > LONGEST_WORD || n > LONGEST_WORD)
        return m + n;
    for (size_t i = 0; i <= m; i++)
        for (size_t j = 0; j <= n; j++) {
            d[i][j] = i + j;
            if (i && j)
                d[i][j] = min_size(min_size(d[i - 1][j], d[i][j - 1]) + 1,
                                   d[i - 1][j - 1] + (lower(a[i - 1]) != lower(b[j - 1])));
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                d[i][j] = min_size(d[i][j], d[i - 2][j - 2] + 1);
        }
    return d[m][n];
}

void text_suggest(buffer *out, const char *word, const char *words) {
    const char *best = NULL;
    bool abbreviated = false;
    size_t least = strlen(word) / 3 + 2;
    for (const char *at = words; *at; at = text_skip_blanks(at + strcspn(at, " "))) {
        size_t distance = edit_distance(word, strlen(word), at, strcspn(at, " "));
        /* An abbreviation counts as one slip, and wins a tie: cat6a is cat6a-futp, not cat6. */
        const bool abbreviates = distance && strlen(word) > 2 && text_after(at, word);
        if (abbreviates)
            distance = 1;
        if ((distance < least || (distance == least && abbreviates && !abbreviated)) &&
            distance < strlen(word)) {
            least = distance;
            abbreviated = abbreviates;
            best = at;
        }
    }
    if (best) {
        buffer_printf(out, "did you mean \"%.*s\"?", (int)strcspn(best, " "), best);
        return;
    }
    buffer_puts(out, "use one of: ");
    for (const char *at = words; *at; at++) {
        if (*at != ' ')
            buffer_putc(out, *at);
        else if (at[1])
            buffer_puts(out, ", ");
    }
}
