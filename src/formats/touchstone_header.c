/* The option line and the keywords of a Touchstone file. */
#include "formats/touchstone_file.h"

#include "base/number.h"
#include "base/text.h"

#include <stdlib.h>
#include <string.h>

long touchstone_ports_of_name(const char *name) {
    const char *dot = strrchr(name, '.');
    if (!dot || !dot[1] || !strchr("szyhg", dot[1] | 32) || !text_digit(dot[2]))
        return 0;
    char *end;
    const long ports = strtol(dot + 2, &end, 10);
    return text_same(end, "p") ? ports : 0;
}

/* Copies the next word, and returns what follows it. */
static const char *take_word(const char *text, char *word, size_t size) {
    const size_t length = strcspn(text, " \t");
    format_text(word, size, "%.*s", (int)min_size(length, size), text);
    return text_skip_blanks(text + length);
}

/* 50, 50.0, 50,0, or (50+5j) as scikit-rf writes it. */
static bool parse_impedance(const char *word, cplx *value) {
    double re, im = 0;
    const char *end = number_parse(word + (*word == '('), strchr(word, '.') ? '.' : ',', 0, &re);
    if (end && (*end == '+' || *end == '-')) {
        end = number_parse(end, '.', 0, &im);
        end = end ? text_after(end, "j") : NULL;
    }
    if (!end || end[*end == ')' || *end == ','])
        return false;
    *value = CMPLX(re, im);
    return true;
}

static twl_status add_reference(touchstone_file *file, cplx value) {
    if (!(creal(value) >= 1e-30 && cabs(value) <= 1e30))
        return TOUCHSTONE_FAIL(file, "a reference is %g ohm; it must be above zero and finite",
                               creal(value));
    if (file->reference_count == MOST_PORTS)
        return TOUCHSTONE_FAIL(file, "there are too many references; the limit is %d ports",
                               MOST_PORTS);
    file->references[file->reference_count++] = value;
    return TWL_OK;
}

static twl_status read_resistances(touchstone_file *file, const char *attached, const char **text) {
    const bool overridden = file->reference_count > 0; /* by a [Reference] before this line */
    char word[80];
    cplx value;
    int count = 0;
    for (const char *rest = *text;; count++) {
        if (count || !*attached)
            rest = take_word(*text, word, sizeof word);
        if (!parse_impedance(count || !*attached ? word : attached, &value))
            break;
        if (!overridden)
            TRY(add_reference(file, value));
        *text = rest;
    }
    if (!count && (*attached || **text))
        return TOUCHSTONE_FAIL(file, "R has no resistance after it; write R 50");
    if (!count && !overridden)
        file->bare_r_line = file->line;
    return TWL_OK;
}

/* Analysers save sweeps at one frequency in the same form, with another unit first. */
static twl_status check_swept_quantity(touchstone_file *file, const char *text) {
    char unit[80], next[80];
    take_word(take_word(text_skip_blanks(text), unit, sizeof unit), next, sizeof next);
    const bool time = text_word_index("sec ms us ns ps", unit, true) >= 0 ||
                      (text_same(unit, "s") && text_word_index("s y z h g", next, true) >= 0);
    if (time || text_same(unit, "dbm"))
        return TOUCHSTONE_FAIL(file,
                               "this is a sweep over %s, as its unit \"%s\" shows; save a sweep "
                               "over frequency",
                               time ? "time" : "power", unit);
    return TWL_OK;
}

twl_status touchstone_options(touchstone_file *file, const char *text) {
    TRY(check_swept_quantity(file, text));
    bool seen[3] = {false};
    for (text = text_skip_blanks(text); *text;) {
        char word[80];
        text = take_word(text, word, sizeof word);
        const int found[] = {text_word_index("hz khz mhz ghz thz", word, true),
                             text_word_index("s y z h g", word, true),
                             text_word_index("ri ma db", word, true)};
        const int kind = found[0] >= 0 ? 0 : found[1] >= 0 ? 1 : 2;
        if (found[kind] < 0 && (*word | 32) == 'r' && !text_letter(word[1])) {
            TRY(read_resistances(file, word + 1 + (word[1] == '='), &text));
            continue;
        }
        if (text_word_index("ohm ohms", word, true) >= 0)
            continue;
        if (found[kind] < 0 || seen[kind])
            return TOUCHSTONE_FAIL(
                file, "%s \"%s\" in the option line; write one such as # MHz S RI R 50",
                found[kind] < 0 ? "unknown word" : "conflicting", word);
        seen[kind] = true;
        if (kind == 0)
            file->shift = 3 * found[0];
        else if (kind == 1)
            file->parameter = (char)(*word | 32);
        else
            file->notation = (twl_notation)found[2];
    }
    file->has_options = true;
    return TWL_OK;
}

twl_status touchstone_references(touchstone_file *file, const char *text) {
    for (text = text_skip_blanks(text); *text;) {
        char word[80];
        cplx value;
        text = take_word(text, word, sizeof word);
        if (!parse_impedance(word, &value))
            return TOUCHSTONE_FAIL(
                file, "\"%s\" is not a resistance; [Reference] needs one for each port", word);
        TRY(add_reference(file, value));
    }
    return TWL_OK;
}

twl_status touchstone_modes(touchstone_file *file, const char *text) {
    for (text = text_skip_blanks(text); *text;) {
        char word[80] = "", *end;
        text = take_word(text, word, sizeof word);
        const char kind = (char)(*word | 32);
        const long first = strtol(word + 1, &end, 10),
                   second = *end == ',' ? strtol(end + 1, &end, 10) : 0;
        const bool valid =
            kind == 's' ? !second : (kind == 'd' || kind == 'c') && second >= 1 && second != first;
        if (!valid || *end || first < 1 || first > file->ports || second > file->ports ||
            file->mode_count == file->ports)
            return TOUCHSTONE_FAIL(file,
                                   "\"%s\" does not fit [Mixed-Mode Order]; it needs one entry "
                                   "such as D1,2, C1,2 or S3 for each of the %d ports",
                                   word, file->ports);
        file->modes[file->mode_count++] = (mode_port){kind, (int)first - 1, (int)second - 1};
    }
    return TWL_OK;
}

static twl_status read_count(touchstone_file *file, const char *text, const char *what, long least,
                             long most, long *count) {
    double value;
    const char *end = number_parse(text, '.', 0, &value);
    if (!end || *end || value != floor(value) || value < (double)least || value > (double)most)
        return TOUCHSTONE_FAIL(file, "the number of %s is \"%s\"; the limits are %ld and %ld", what,
                               text, least, most);
    *count = (long)value;
    return TWL_OK;
}

twl_status touchstone_keyword(touchstone_file *file, const char *keyword, const char *text) {
    long ports;
    int choice;
    switch (text_word_index("version numberofports numberoffrequencies numberofnoisefrequencies "
                            "twoportdataorder twoportorder matrixformat",
                            keyword, false)) {
    case 0:
        choice = text_word_index("1.0 1.1 2.0 2.1 2 2,0 2,1", text, false);
        file->version_two = choice >= 2;
        return choice < 0 ? TOUCHSTONE_FAIL(
                                file, "unknown version \"%s\"; versions 1.0 to 2.1 are read", text)
                          : TWL_OK;
    case 1:
        TRY(read_count(file, text, "ports", 1, MOST_PORTS, &ports));
        if (file->ports)
            return TOUCHSTONE_FAIL(file, "[Number of Ports] is given twice; keep one");
        file->ports = (int)ports;
        return TWL_OK;
    case 2:
        return read_count(file, text, "frequencies", 1, MOST_FREQUENCIES, &file->declared_points);
    case 3:
        return read_count(file, text, "noise frequencies", 0, MOST_FREQUENCIES,
                          &file->declared_noise);
    case 4:
    case 5:
        choice = text_word_index("12_21 21_12 s12_s21 s21_s12", text, true);
        file->by_columns = choice % 2;
        return choice < 0 ? TOUCHSTONE_FAIL(
                                file, "unknown two-port order \"%s\"; write 12_21 or 21_12", text)
                          : TWL_OK;
    case 6:
        choice = text_word_index("lower upper full", text, true);
        if (choice < 0)
            return TOUCHSTONE_FAIL(file, "unknown matrix format \"%s\"; write Full, Lower or Upper",
                                   text);
        file->triangle = "lu"[choice];
        return TWL_OK;
    default:
        return TOUCHSTONE_FAIL(
            file,
            "unknown keyword [%s]; it may change what the data mean, so remove it if it does not",
            keyword);
    }
}
