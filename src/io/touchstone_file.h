/* A Touchstone file as it stands, between parsing it and making a network of it. */
#pragma once

#include "base/bounds.h"
#include "base/buffer.h"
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

twl_status touchstone_network(touchstone_file *file, twl_network **network);

/* Takes decoded text, and changes it. */
twl_status touchstone_parse(char *text, const char *name, twl_network **network, twl_error *error);

/* N of a name that ends in .sNp, or 0. */
long touchstone_ports_of_name(const char *name);
