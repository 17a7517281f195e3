/* The lines of a Touchstone file. Memory grows with the data that are there, never with a claim. */
#include "formats/touchstone_file.h"

#include "base/number.h"
#include "base/text.h"

#include <stdint.h>
#include <string.h>

#define FOREIGN "this is %s, which is not read; export the data as Touchstone (.s2p, .s4p, .ts)"

typedef enum { HEADER, REFERENCES, MODES, INFORMATION, DATA, NOISE, ENDED } part_of_file;

typedef struct {
    touchstone_file file;
    part_of_file part;
    size_t wanted, have; /* values of one frequency: in all, and so far */
    size_t record_line;
    size_t noise_rows;
    bool in_impedances, line_ended;
    size_t point_line, comma_line; /* the first line with each decimal mark */
    bool sure_of_commas;           /* one was seen that cannot mark thousands */
    buffer row;                    /* the numbers of the line in hand */

} parser;

static bool is_separator(char c) {
    return text_blank(c) || c == ',' || c == ';';
}

/* A comma is a decimal mark if it stands alone, between digits, in a word without a point. */
static const char *parse_decimal_comma(parser *in, const char *start, const char *comma, int shift,
                                       double *value) {
    const size_t length = strcspn(start, " \t;");
    if (!text_digit(comma[1]) || memchr(start, '.', length) ||
        memchr(comma + 1, ',', length - (size_t)(comma + 1 - start)))
        return comma;
    const char *end = number_parse(start, ',', shift, value),
               *digits = start + (*start == '-' || *start == '+');
    if (end > comma) {
        in->comma_line = in->comma_line ? in->comma_line : in->file.line;
        in->sure_of_commas |= end - comma != 4 || comma - digits > 3 || *digits == '0';
    }
    return end;
}

static const char *parse_number(parser *in, const char *start, bool after_comma, int shift,
                                double *value) {
    const char *end = number_parse(start, '.', shift, value);
    if (!end) {
        *value = -INFINITY;
        return in->file.notation == TWL_DB ? text_after(start, "-inf") : NULL;
    }
    if (*end == ',' && !after_comma)
        end = parse_decimal_comma(in, start, end, shift, value);
    if (!in->point_line && memchr(start, '.', (size_t)(end - start)))
        in->point_line = in->file.line;
    return isfinite(*value) ? end : NULL;
}

static twl_status parse_row(parser *in, const char *text) {
    buffer_clear(&in->row);
    double *values = (double *)buffer_reserve(&in->row, (strlen(text) / 2 + 1) * sizeof(double));
    if (!values)
        return FAIL_MEMORY(in->file.error);
    size_t count = 0;
    for (bool after_comma = false; *text; count++) {
        const char *end =
            parse_number(in, text, after_comma, count || in->have < in->wanted ? 0 : in->file.shift,
                         &values[count]);
        if (!end || (*end && !is_separator(*end)))
            return TOUCHSTONE_FAIL(&in->file,
                                   "\"%.*s\" is not a finite number; a comment starts with !",
                                   (int)min_size(strcspn(text, " \t"), 40), text);
        for (text = end; is_separator(*text);)
            text++;
        after_comma = text[-1] == ',';
    }
    if (in->point_line && in->comma_line)
        return TOUCHSTONE_FAIL(&in->file,
                               "line %zu has a decimal point but line %zu has a comma in a number; "
                               "use one decimal mark, and no thousands separator",
                               in->point_line, in->comma_line);
    in->row.length = count * sizeof(double);
    return TWL_OK;
}

static size_t points_read(const parser *in) {
    return in->file.frequencies.length / sizeof(double);
}

static void set_record_size(parser *in) {
    const size_t n = (size_t)in->file.ports;
    in->wanted = in->file.triangle ? n * (n + 1) : 2 * n * n;
}

static twl_status start_data(parser *in) {
    touchstone_file *file = &in->file;
    const long named = touchstone_ports_of_name(file->name);
    if (!file->ports && (file->version_two || named > MOST_PORTS))
        return file->version_two
                   ? TOUCHSTONE_FAIL(
                         file, "[Number of Ports] is missing; version 2 needs it before the data")
                   : TOUCHSTONE_FAIL(file, "the name says %ld ports; the limit is %d", named,
                                     MOST_PORTS);
    if (!file->ports)
        file->ports = (int)named;
    if (!file->has_options)
        notes_add(&file->notes,
                  "%s:%zu: there is no option line, so the data are taken as # GHz S MA R 50",
                  file->name, file->line);
    set_record_size(in);
    in->have = in->wanted;
    in->part = DATA;
    return TWL_OK;
}

/* With no count in the name, the first frequency's values give it. */
static twl_status infer_ports(parser *in) {
    const double ports = sqrt((double)in->have / 2);
    if (ports != floor(ports) || ports < 1 || ports > MOST_PORTS)
        return TOUCHSTONE_FAIL(&in->file,
                               "the %zu values at line %zu are not a square matrix; end the file's "
                               "name in .s2p, .s4p and so on",
                               in->have, in->record_line);
    in->file.ports = (int)ports;
    set_record_size(in);
    return TWL_OK;
}

static twl_status wrong_count(parser *in, size_t found) {
    in->file.line = in->record_line;
    return TOUCHSTONE_FAIL(&in->file,
                           "this frequency has %zu values, but %d ports need %zu; check the row, "
                           "and the number of ports%s",
                           found, in->file.ports, in->wanted,
                           in->file.version_two ? "" : " in the file's name");
}

static twl_status start_record(parser *in, double frequency, size_t count) {
    touchstone_file *file = &in->file;
    const size_t points = points_read(in);
    const double last = points ? ((const double *)file->frequencies.data)[points - 1] : 0;
    if (!file->version_two && file->ports == 2 && count == 5 && points && frequency <= last) {
        in->part = NOISE;
        return TWL_OK;
    }
    if (frequency < last)
        return TOUCHSTONE_FAIL(file,
                               "the frequency falls from %s to %s; put the rows in rising order",
                               si_label(last, "Hz").text, si_label(frequency, "Hz").text);
    if (points == MOST_FREQUENCIES)
        return TOUCHSTONE_FAIL(file, "there are too many frequencies; the limit is %d",
                               MOST_FREQUENCIES);
    if (points && frequency == last)
        notes_add(&file->notes, "%s:%zu: %s is repeated; both rows are kept", file->name,
                  file->line, si_label(frequency, "Hz").text);
    frequency += 0.0;
    buffer_add(&file->frequencies, &frequency, sizeof frequency);
    in->have = 0;
    in->record_line = file->line;
    return file->frequencies.failed ? FAIL_MEMORY(file->error) : TWL_OK;
}

static twl_status read_data(parser *in, const char *text) {
    touchstone_file *file = &in->file;
    if (!file->ports && points_read(in)) {
        in->wanted = SIZE_MAX;
        TRY(parse_row(in, text));
        if (in->row.length / sizeof(double) % 2)
            TRY(infer_ports(in));
    }
    const bool starts = in->have >= in->wanted;

    TRY(parse_row(in, text));
    const double *values = (const double *)in->row.data;
    const size_t count = in->row.length / sizeof(double);
    if (starts && in->part == DATA)
        TRY(start_record(in, values[0], count));
    if (in->part == NOISE) {
        in->noise_rows++;
        return count == 5 ? TWL_OK
                          : TOUCHSTONE_FAIL(file,
                                            "a row of noise data has %zu numbers; it needs 5, and "
                                            "network data must come first",
                                            count);
    }
    /* Version 1 never splits a complex number, which is how a wrong port count shows itself. */
    const size_t added = count - starts;
    if (file->ports && ((added % 2 && !file->version_two) || in->have + added > in->wanted))
        return wrong_count(in, starts || added % 2 == 0 ? in->have + added : in->have);
    buffer_add(&file->values, values + starts, added * sizeof(double));
    in->have += added;
    return TWL_OK;
}

/* HFSS keeps the true references in "! Port Impedance" comments, which may run over several lines.
 */
static void read_comment(parser *in, const char *text) {
    static const char *const definitions[][2] = {{"uses the traveling definition", "t"},
                                                 {"uses the power definition", "p"},
                                                 {"uses the pseudo definition", "s"}};
    for (size_t i = 0; i < COUNT_OF(definitions) && in->part != DATA; i++)
        if (strstr(text, definitions[i][0]))
            in->file.waves = *definitions[i][1];
    if (!points_read(in))
        touchstone_header_comment(&in->file, text);
    const char *listed = in->part == DATA ? text_after(text, "Port Impedance") : NULL;
    in->file.impedance_comments += listed != NULL;
    if (!listed && !in->in_impedances)
        return;
    text = text_skip_blanks(listed ? listed : text);
    double value;
    in->in_impedances = listed;
    for (const char *end; (end = number_parse(text, '.', 0, &value));
         text = text_skip_blanks(end)) {
        buffer_add(&in->file.impedances, &value, sizeof value);
        in->in_impedances = true;
    }
}

static twl_status read_keyword(parser *in, const char *text) {
    touchstone_file *file = &in->file;
    char keyword[48];
    size_t length = 0;
    for (text++; *text && *text != ']'; text++)
        if (text_letter(*text) && length + 1 < sizeof keyword)
            keyword[length++] = (char)(*text | 32);
    keyword[length] = '\0';
    const int marker = text_word_index(
        "endinformation begininformation end noisedata networkdata reference mixedmodeorder",
        keyword, false);
    if (in->part == INFORMATION || marker == 0 || marker == 1) {
        if (marker == 0 || marker == 1)
            in->part = marker ? INFORMATION : points_read(in) ? DATA : HEADER;
        return TWL_OK;
    }
    if (!*text)
        return TOUCHSTONE_FAIL(file, "the keyword has no closing ]");
    text = text_skip_blanks(text + 1);
    if (marker == 2 || marker == 3) {
        in->part = marker == 2 ? ENDED : NOISE;
        return TWL_OK;
    }
    if (points_read(in) || in->part >= DATA)
        return TOUCHSTONE_FAIL(file, "[%s] comes after the data have begun; move it before them",
                               keyword);
    in->part = marker == 5 ? REFERENCES : marker == 6 ? MODES : HEADER;
    if (marker == 4) {
        TRY(start_data(in));
        return *text ? read_data(in, text) : TWL_OK;
    }
    if (marker == 5)
        file->reference_count = 0;
    if (marker >= 5)
        return (marker == 5 ? touchstone_references : touchstone_modes)(file, text);
    return touchstone_keyword(file, keyword, text);
}

static twl_status read_line(parser *in, char *line) {
    touchstone_file *file = &in->file;
    char *end = line + strcspn(line, "!");
    if (*end)
        read_comment(in, text_skip_blanks(end + 1));
    while (end > line && is_separator(end[-1]))
        end--;
    *end = '\0';
    const char *text = text_skip_blanks(line);
    if (!*text)
        return TWL_OK;
    in->in_impedances = false;
    if (in->part == ENDED)
        return TOUCHSTONE_FAIL(file, "there is more after [End]; remove it, or move [End] down");
    const char *format = in->part == HEADER && !file->has_options && !file->version_two
                             ? touchstone_foreign_format(text)
                             : NULL;
    if (format)
        return TOUCHSTONE_FAIL(file, FOREIGN, format);
    if (*text == '[')
        return read_keyword(in, text);
    if (in->part == INFORMATION)
        return TWL_OK;
    if (*text == '#' && (file->has_options || points_read(in))) {
        notes_add(&file->notes,
                  "%s:%zu: this option line is ignored; only a first one, before the data, counts",
                  file->name, file->line);
        return TWL_OK;
    }
    if (*text == '#')
        return touchstone_options(file, text + 1);
    if (in->part == REFERENCES && file->reference_count < file->ports)
        return touchstone_references(file, text);
    if (in->part == MODES && text_letter(*text))
        return touchstone_modes(file, text);
    if (in->part < DATA)
        TRY(start_data(in));
    return read_data(in, text);
}

static twl_status check_whole(parser *in) {
    touchstone_file *file = &in->file;
    if (!points_read(in))
        return TOUCHSTONE_FAIL(file,
                               "the file holds no network data; it needs at least one frequency");
    if (!file->ports)
        TRY(infer_ports(in));
    if (in->have < in->wanted)
        return wrong_count(in, in->have);
    if (file->declared_points && (size_t)file->declared_points != points_read(in))
        return TOUCHSTONE_FAIL(file,
                               "there are %zu frequencies, but [Number of Frequencies] says %ld; "
                               "the file may be cut off",
                               points_read(in), file->declared_points);
    if (in->comma_line && !in->sure_of_commas) {
        file->line = in->comma_line;
        return TOUCHSTONE_FAIL(file, "the commas here are ambiguous, since they can mark thousands "
                                     "or decimals; leave them out, or use points");
    }
    if (file->version_two && in->part != ENDED && !in->line_ended)
        notes_add(&file->notes,
                  "%s:%zu: [End] is missing and the last line has no line end, so the file may be "
                  "cut off in its last number",
                  file->name, file->line);
    if (in->noise_rows)
        notes_add(&file->notes, "%s: its noise data are not used, and are not copied to any output",
                  file->name);
    else if (file->declared_noise)
        notes_add(&file->notes, "%s: it declares noise data, but has none", file->name);
    const bool failed = file->values.failed || file->impedances.failed || file->labels.failed ||
                        file->port_z.failed;
    return failed ? FAIL_MEMORY(file->error) : TWL_OK;
}

twl_status touchstone_parse(char *text, const char *name, twl_network **network, twl_error *error) {
    parser in = {.file = {.name = name,
                          .error = error,
                          .shift = 9,
                          .parameter = 's',
                          .notation = TWL_MA,
                          .by_columns = -1}};
    *network = NULL;
    twl_status status = TWL_OK;
    for (char *line = text, *next; line && status == TWL_OK && (*line || line == text);
         line = next) {
        next = strchr(line, '\n');
        if (next)
            *next++ = '\0';
        in.file.line++;
        in.line_ended = next != NULL;
        status = read_line(&in, line);
    }
    if (status == TWL_OK)
        status = check_whole(&in);
    if (status == TWL_OK)
        status = touchstone_network(&in.file, network);
    buffer_free(&in.row);
    buffer_free(&in.file.frequencies);
    buffer_free(&in.file.values);
    buffer_free(&in.file.impedances);
    buffer_free(&in.file.labels);
    buffer_free(&in.file.port_z);
    notes_free(&in.file.notes);
    return status;
}

twl_status twl_network_read(const char *path, twl_network **network, twl_error *error) {
    buffer text = {0};
    *network = NULL;
    twl_status status = text_read_file(path, MOST_DATA_BYTES, &text, error);
    const char *format =
        status == TWL_INVALID ? touchstone_foreign_format(buffer_text(&text)) : NULL;
    if (format)
        error_set(error, "%s: " FOREIGN, path, format);
    if (status == TWL_OK) {
        status = touchstone_parse(text.data, path, network, error);
        if (status == TWL_INVALID && text_ends_with(path, ".cfg"))
            error_set(error,
                      "%s:1: this is a config or a cable, not a Touchstone file; `twistline run` "
                      "makes one from a config",
                      path);
    }
    buffer_free(&text);
    return status;
}
