#include "base/settings/impedance.h"

#include "base/text.h"

#include <string.h>

#define LARGEST_VALUE 1e30 /* as for any number in a config */
#define EXAMPLE "write ohms, \"open\", \"short\" or an impedance such as \"100 ohm + 1 uF || 2 mH\""

typedef struct {
    const char *text, *at;
    impedance *z;
    int terms;
    twl_error *error;
} parser;

static void add_step(impedance *z, impedance_part part, double value) {
    z->steps[z->count].part = part;
    z->steps[z->count++].value = value;
}

/* A plus belongs to the number if it leads it or its exponent. */
static size_t term_length(const char *text) {
    size_t n = *text == '+';
    for (; text[n] && !strchr("|()", text[n]); n++)
        if (text[n] == '+' && !(n >= 2 && strchr("eEdD", text[n - 1]) &&
                                (text_digit(text[n - 2]) || text[n - 2] == '.')))
            break;
    return n;
}

static twl_status refuse_here(const parser *in, const char *wanted) {
    if (!*in->at)
        return FAIL(in->error, TWL_INVALID, "the impedance needs %s at the end of \"%s\"", wanted,
                    in->text);
    return FAIL(in->error, TWL_INVALID, "the impedance needs %s before \"%s\"", wanted, in->at);
}

static twl_status parse_term(parser *in) {
    static const unit_kind units[] = {UNIT_OHM, UNIT_HENRY, UNIT_FARAD};
    size_t length = term_length(in->at);
    if (!length)
        return refuse_here(in, "a value such as 100 ohm");
    if (++in->terms > MOST_IMPEDANCE_TERMS)
        return FAIL(in->error, TWL_INVALID, "the impedance has too many terms; the limit is %d",
                    MOST_IMPEDANCE_TERMS);
    const bool alone = in->at == text_skip_blanks(in->text) && !in->at[length];
    const char *start = in->at;
    in->at += length;
    while (length && text_blank(start[length - 1]))
        length--;
    char term[MOST_IMPEDANCE_BYTES + 1];
    format_text(term, sizeof term, "%.*s", (int)length, start);

    const int named = text_word_index("open short", term, true);
    if (named >= 0) {
        add_step(in->z, PART_OHM, named ? 0 : INFINITY);
        return TWL_OK;
    }
    double value;
    if (text_letter(*term))
        return FAIL(in->error, TWL_INVALID, "\"%s\" is not an impedance; " EXAMPLE, term);
    if (!alone && quantity_parse(term, UNIT_NONE, &value, NULL) == TWL_OK)
        return FAIL(in->error, TWL_INVALID, "\"%s\" needs a unit in an expression: ohm, H or F",
                    term);
    for (size_t part = 0; part < COUNT_OF(units); part++) {
        if (quantity_parse(term, units[part], &value, NULL) != TWL_OK)
            continue;
        if (value < 0 || value > LARGEST_VALUE)
            return FAIL(in->error, TWL_INVALID, "\"%s\" must be zero or more, and at most 1e30",
                        term);
        add_step(in->z, (impedance_part)part, value);
        return TWL_OK;
    }
    return quantity_parse(term, UNIT_IMPEDANCE, &value, in->error);
}

static bool take(parser *in, const char *sign) {
    in->at = text_skip_blanks(in->at);
    const bool found = strncmp(in->at, sign, strlen(sign)) == 0;
    in->at += found ? strlen(sign) : 0;
    return found;
}

static twl_status parse_series(parser *in, int depth);

static twl_status parse_factor(parser *in, int depth) {
    if (!take(in, "("))
        return parse_term(in);
    if (depth == MOST_IMPEDANCE_DEPTH)
        return FAIL(in->error, TWL_INVALID,
                    "the impedance's brackets are too deep; the limit is %d", MOST_IMPEDANCE_DEPTH);
    TRY(parse_series(in, depth + 1));
    return take(in, ")") ? TWL_OK : refuse_here(in, "+, || or )");
}

static twl_status parse_parallel(parser *in, int depth) {
    TRY(parse_factor(in, depth));
    while (take(in, "||")) {
        TRY(parse_factor(in, depth));
        add_step(in->z, PART_PARALLEL, 0);
    }
    return TWL_OK;
}

static twl_status parse_series(parser *in, int depth) {
    TRY(parse_parallel(in, depth));
    while (take(in, "+")) {
        TRY(parse_parallel(in, depth));
        add_step(in->z, PART_SERIES, 0);
    }
    return TWL_OK;
}

twl_status impedance_parse(const char *text, impedance *z, twl_error *error) {
    z->count = 0;
    if (strlen(text) > MOST_IMPEDANCE_BYTES)
        return FAIL(error, TWL_INVALID, "the impedance is too long; the limit is %d bytes",
                    MOST_IMPEDANCE_BYTES);
    parser in = {text, text, z, 0, error};
    TRY(parse_series(&in, 0));
    return *in.at ? refuse_here(&in, *in.at == ')' ? "a matching (" : "+ or ||") : TWL_OK;
}

void read_impedance(reader *in, const setting *value, impedance *z) {
    double ohms = INFINITY;
    if (value && value->kind == SETTING_NUMBER) {
        ohms = read_value(in, value, UNIT_OHM, NOT_NEGATIVE);
    } else if (value && value->kind != SETTING_TEXT) {
        reader_fail(in, value, "%s needs one impedance; " EXAMPLE, setting_key(value));
    } else if (value && reader_ok(in)) {
        reader_adopt(in, value, impedance_parse(value->text, z, in->error));
        if (reader_ok(in))
            return;
    }
    z->count = 0;
    add_step(z, PART_OHM, ohms);
}

/* Scaled by a power of two, which rounds nothing, so that no product of them overflows. */
static impedance_ratio ratio_of(cplx u, cplx i) {
    int exponent;
    frexp(fmax(fmax(fabs(creal(u)), fabs(cimag(u))), fmax(fabs(creal(i)), fabs(cimag(i)))),
          &exponent);
    return (impedance_ratio){CMPLX(ldexp(creal(u), -exponent), ldexp(cimag(u), -exponent)),
                             CMPLX(ldexp(creal(i), -exponent), ldexp(cimag(i), -exponent))};
}

/* Two opens in series would give 0/0. */
static impedance_ratio in_series(impedance_ratio a, impedance_ratio b) {
    return a.i == 0 ? a : ratio_of(a.u * b.i + b.u * a.i, a.i * b.i);
}

static impedance_ratio inverted(impedance_ratio z) {
    return (impedance_ratio){z.i, z.u};
}

impedance_ratio impedance_at(const impedance *z, double frequency) {
    impedance_ratio stack[MOST_IMPEDANCE_TERMS] = {{1, 0}};
    int held = 0;
    for (int k = 0; k < z->count; k++) {
        const impedance_part part = z->steps[k].part;
        const double value = z->steps[k].value;
        if (part == PART_OHM) {
            stack[held++] = isinf(value) ? ratio_of(1, 0) : ratio_of(value, 1);
        } else if (part == PART_HENRY || part == PART_FARAD) {
            const impedance_ratio coil = ratio_of(CMPLX(0, 2 * PI * frequency * value), 1);
            stack[held++] = part == PART_HENRY ? coil : inverted(coil);
        } else if (held >= 2) {
            const impedance_ratio b = stack[--held], a = stack[held - 1];
            stack[held - 1] = part == PART_SERIES ? in_series(a, b)
                                                  : inverted(in_series(inverted(a), inverted(b)));
        }
    }
    return stack[0];
}

cplx impedance_reflection(const impedance *z, double frequency, double reference) {
    const impedance_ratio at = impedance_at(z, frequency);
    if (at.i == 0 || at.u == 0)
        return at.i == 0 ? 1 : -1;
    return (at.u - reference * at.i) / (at.u + reference * at.i);
}

bool impedance_is_resistance(const impedance *z, double *ohms) {
    *ohms = z->steps[0].value;
    return z->count == 1 && z->steps[0].part == PART_OHM;
}
