/* What the comments before a Touchstone file's data say of its ports: their modes and references.
 */
#include "formats/touchstone_file.h"

#include "base/number.h"
#include "base/text.h"
#include "network/modes.h"

#include <string.h>

/* A mode of one of the analyser's logical ports. */
typedef struct {
    int kind; /* 'd', 'c' or 's' */
    int port;
} port_mode;

/* Sdc21 is the differential wave out of port 2 for a common wave into port 1. */
typedef struct {
    port_mode out, in;
} mode_label;

static bool same_mode(port_mode a, port_mode b) {
    return a.kind == b.kind && a.port == b.port;
}

static bool is_mode_letter(char c) {
    return c && strchr("dcsDCS", c);
}

static int number_of(const char *digits, size_t count) {
    int value = 0;
    for (size_t i = 0; i < count; i++)
        value = 10 * value + (digits[i] - '0');
    return value;
}

/* Sdd21, or Sdd1002 or Sdd10_2 among ten ports and more. */
static bool parse_label(const char *text, mode_label *found) {
    if ((*text | 32) != 's' || !is_mode_letter(text[1]) || !is_mode_letter(text[2]))
        return false;
    const char *out = text + 3;
    size_t out_length = strspn(out, "0123456789");
    const bool parted = out[out_length] == '_' && text_digit(out[out_length + 1]);
    if (!parted && out_length % 2)
        return false;
    if (!parted)
        out_length /= 2;
    const char *in = out + out_length + parted;
    const size_t in_length = strspn(in, "0123456789");
    if (!out_length || out_length > 3 || in_length > 3)
        return false;
    *found = (mode_label){{text[1] | 32, number_of(out, out_length)},
                          {text[2] | 32, number_of(in, in_length)}};
    return true;
}

/* Keysight lists <Sdd11,Sdc11,...>. Rohde & Schwarz head the columns re:Sdd11 im:Sdd11 or dbSdd11
 * angSdd11, so a label that repeats the last is dropped. */
static void collect_labels(buffer *labels, const char *text) {
    for (; (text = strpbrk(text, "sS")); text++) {
        mode_label next;
        if (parse_label(text, &next) &&
            (!labels->length ||
             memcmp(labels->data + labels->length - sizeof next, &next, sizeof next) != 0))
            buffer_add(labels, &next, sizeof next);
    }
}

/* "Port1:100+j0  Port2:50-j5". The numbers are the analyser's, so only their order counts. */
static void collect_references(buffer *references, const char *text) {
    while ((text = text_after(text_skip_blanks(text), "Port")) && text_digit(*text)) {
        double re, im = 0;
        text += strspn(text, "0123456789");
        text = *text == ':' ? number_parse(text_skip_blanks(text + 1), '.', 0, &re) : NULL;
        if (text && (*text == '+' || *text == '-') && (text[1] | 32) == 'j') {
            const double sign = *text == '-' ? -1 : 1;
            text = number_parse(text + 2, '.', 0, &im);
            im *= sign;
        }
        if (!text || (*text && !text_blank(*text)))
            return;
        buffer_add(references, &(cplx){CMPLX(re, im)}, sizeof(cplx));
    }
}

void touchstone_header_comment(touchstone_file *file, const char *text) {
    for (port_meaning meaning = PORTS_WIRES; meaning <= PORTS_PAIRS; meaning++) {
        const char *rest = text_after(text, touchstone_ports_comment(meaning));
        if (rest && (*rest == ':' || !*text_skip_blanks(rest)))
            file->ports_are = meaning;
    }
    const char *listed = text_after(text, "PortZ");
    file->has_port_z |= listed != NULL;
    if (file->has_port_z)
        collect_references(&file->port_z, listed ? listed : text);
    collect_labels(&file->labels, text);
}

/* Whether the labels name a whole matrix in the order of the data, and if so each port's mode. */
static bool labels_fit(const touchstone_file *file, const mode_label *labels, port_mode *modes) {
    const int n = file->ports;
    const bool by_columns = n == 2 && file->by_columns != 0;
    for (int i = 0; i < n; i++) {
        modes[i] = labels[i * n + i].out;
        if (!same_mode(modes[i], labels[i * n + i].in))
            return false;
        for (int j = 0; j < i; j++)
            if (same_mode(modes[i], modes[j]))
                return false;
    }
    for (int i = 0; i < n * n; i++)
        if (!same_mode(labels[i].out, modes[by_columns ? i % n : i / n]) ||
            !same_mode(labels[i].in, modes[by_columns ? i / n : i % n]))
            return false;
    return true;
}

/* A header may name the parameters twice, and the list nearest the data heads their columns. */
static bool find_modes(const touchstone_file *file, port_mode *modes) {
    const size_t each = (size_t)file->ports * (size_t)file->ports;
    for (size_t end = file->labels.length / sizeof(mode_label); end >= each; end--)
        if (labels_fit(file, (const mode_label *)file->labels.data + end - each, modes))
            return true;
    return false;
}

/* Gives the logical ports consecutive wires, in their order. False if a port lacks a mode. */
static bool number_wires(touchstone_file *file, const port_mode *modes) {
    for (int i = 0; i < file->ports; i++) {
        const bool single = modes[i].kind == 's';
        int first = 0, others = 0;
        for (int j = 0; j < file->ports; j++) {
            first += modes[j].port < modes[i].port;
            others += j != i && modes[j].port == modes[i].port;
        }
        if (others != !single)
            return false;
        file->modes[i] = (mode_port){(char)modes[i].kind, first, single ? -1 : first + 1};
    }
    file->mode_count = file->ports;
    return true;
}

static cplx header_reference(const touchstone_file *file, int port) {
    return file->reference_count ? file->references[port < file->reference_count ? port : 0]
                                 : WIRE_OHMS;
}

/* Analysers leave the 50 ohm of their single-ended ports in the option line. */
static bool take_pairs(touchstone_file *file) {
    file->ports_are = PORTS_PAIRS;
    if (file->reference_count > 1 || header_reference(file, 0) != WIRE_OHMS ||
        file->impedance_comments || file->parameter != 's')
        return false;
    notes_add(&file->notes,
              "%s: its comments name differential parameters, so each port is taken as a pair, "
              "with a reference of 100 ohm for the 50 ohm of each wire",
              file->name);
    file->references[0] = PAIR_OHMS;
    file->reference_count = 1;
    return true;
}

static bool take_modes(touchstone_file *file) {
    if (!file->labels.length || file->mode_count || file->ports_are)
        return false;
    port_mode modes[MOST_PORTS] = {{0}};
    const bool whole = !file->triangle && find_modes(file, modes);
    int pairs = 0, singles = 0;
    for (int i = 0; whole && i < file->ports; i++) {
        pairs += modes[i].kind == 'd';
        singles += modes[i].kind == 's';
    }
    if (singles == file->ports)
        return false;
    if (pairs == file->ports)
        return take_pairs(file);
    if (!whole || !number_wires(file, modes)) {
        notes_add(&file->notes,
                  "%s: its comments name mixed-mode parameters, but not a whole matrix of them in "
                  "the order of the data, so the ports are read as they stand; check that they "
                  "are not modes",
                  file->name);
        return false;
    }
    const double ohms = creal(header_reference(file, 0));
    notes_add(&file->notes,
              "%s: its comments name mixed-mode parameters, taken at %g ohm differential and %g "
              "ohm common; they become single wires, with consecutive numbers for each pair",
              file->name, 2 * ohms, ohms / 2);
    file->ports_are = PORTS_WIRES;
    return true;
}

/* Analysers that renormalise their ports still write the system's impedance in the option line. */
static bool take_references(touchstone_file *file) {
    const cplx *listed = (const cplx *)file->port_z.data;
    const size_t count = file->port_z.length / sizeof(cplx);
    bool differ = file->has_port_z && !count, equal = true,
         usable = count == (size_t)file->ports && file->parameter == 's' && !file->mode_count &&
                  !file->impedance_comments;
    for (size_t i = 0; i < count && i < MOST_PORTS; i++) {
        differ |= file->bare_r_line || listed[i] != header_reference(file, (int)i);
        usable &= creal(listed[i]) >= 1e-30 && cabs(listed[i]) <= 1e30;
        equal &= listed[i] == listed[0];
    }
    if (!differ)
        return false;
    /* Among modes, it cannot be told which of the analyser's ports each value belongs to. */
    port_mode modes[MOST_PORTS] = {{0}};
    if (!usable || (!equal && find_modes(file, modes))) {
        notes_add(&file->notes,
                  "%s: its PortZ comment does not fit its data and is ignored, so check the "
                  "references",
                  file->name);
        return false;
    }
    notes_add(&file->notes,
              "%s: the references are those of its PortZ comment, not of its option line",
              file->name);
    file->reference_count = equal ? 1 : file->ports;
    memcpy(file->references, listed, count * sizeof(cplx));
    file->bare_r_line = 0;
    return true;
}

uint64_t touchstone_apply_comments(touchstone_file *file) {
    const bool references = take_references(file), modes = take_modes(file);
    if (!references && !modes)
        return 0;
    random_key hash = random_branch_bytes((random_key){0, 0}, file->references,
                                          (size_t)file->reference_count * sizeof(cplx));
    for (int i = 0; i < file->mode_count; i++)
        hash = random_branch(random_branch(hash, (uint64_t)file->modes[i].kind),
                             (uint64_t)file->modes[i].first);
    return hash.a | 1;
}
