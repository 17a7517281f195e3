/* A Touchstone file as it stands, between parsing it and making a network of it. */
#pragma once

#include "base/bounds.h"
#include "base/buffer.h"
#include "base/notes.h"
#include "network/network.h"

typedef struct {
    char kind; /* 'd', 'c' or 's' */
    int first, second;
} mode_port;

typedef struct {
    const char *name;
    twl_error *error;
    note_list notes;
    size_t line;

    bool version_two, has_options;
    int shift; /* the frequency unit, as a power of ten */
    char parameter;
    twl_notation notation;
    int ports;
    char triangle;  /* 'l', 'u', or 0 for a full matrix */
    int by_columns; /* of a two-port; -1 until a keyword says */
    long declared_points, declared_noise;
    cplx references[MOST_PORTS];
    int reference_count;
    mode_port modes[MOST_PORTS];
    int mode_count;
    char waves; /* 't' travelling, 'p' power, 's' pseudo; 0 if no comment says */

    buffer frequencies, values; /* doubles */
    buffer impedances;          /* doubles, from "Port Impedance" comments */
    size_t impedance_comments;
    size_t bare_r_line; /* of an option line that leaves the value of R to comments, or 0 */

    /* From the comments before the data. */
    buffer labels; /* the mixed-mode parameters that they name */
    buffer port_z; /* cplx, from a "PortZ" comment */
    bool has_port_z;
    port_meaning ports_are;
} touchstone_file;

#define TOUCHSTONE_FAIL(file, ...)                                                                 \
    (error_set((file)->error, __VA_ARGS__),                                                        \
     error_prefix((file)->error, "%s:%zu: ", (file)->name, (file)->line), (twl_status)TWL_INVALID)

/* Each takes the rest of its line, without the comment. */
twl_status touchstone_options(touchstone_file *file, const char *text);
twl_status touchstone_references(touchstone_file *file, const char *text);
twl_status touchstone_modes(touchstone_file *file, const char *text);

/* Handles the keywords that set a value. `keyword` is in lower case, without blanks or dashes. */
twl_status touchstone_keyword(touchstone_file *file, const char *keyword, const char *text);

/* Collects what a comment before the data says. */
void touchstone_header_comment(touchstone_file *file, const char *text);

/* Sets the modes and references that were collected. Returns a hash of them, or 0 if they change
 * none of the network's numbers. */
uint64_t touchstone_apply_comments(touchstone_file *file);

/* The comment by which our own files say what their ports are. */
static inline const char *touchstone_ports_comment(port_meaning meaning) {
    return meaning == PORTS_PAIRS ? "Pairs in differential mode" : "Single wires";
}

/* "a CITIfile" or the like, if a file with this first line or these first bytes is one; or NULL. */
const char *touchstone_foreign_format(const char *start);

twl_status touchstone_network(touchstone_file *file, twl_network **network);

/* Takes decoded text, and changes it. */
twl_status touchstone_parse(char *text, const char *name, twl_network **network, twl_error *error);

/* N of a name that ends in .sNp, or 0. */
long touchstone_ports_of_name(const char *name);
