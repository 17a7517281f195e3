/* The stated limits on input; docs/config.md lists them for users. */
#pragma once

enum {
    MOST_WIRES = 256,
    MOST_PORTS = 2 * MOST_WIRES,
    MOST_FREQUENCIES = 1000000,
    MOST_TABLE_POINTS = 10000,  /* of a cable */
    MOST_SECTIONS = 1000000000, /* in one segment */
    MOST_ELEMENTS = 10000,      /* in one loop, taps included */
    MOST_STATIONS = 100,        /* in one loop */
    LONGEST_STATION_NAME = 20,
    MOST_CASES = 1000000,
    MOST_REALISATIONS = 1000000,
    MOST_NESTING = 32, /* brackets in a config */
    MOST_KEYS = 1000,  /* in one group */
    MOST_INCLUDE_DEPTH = 10,
    MOST_INCLUDES = 1000,
    MOST_THREADS = 1024,
    MOST_CONFIG_BYTES = 32 << 20,
    MOST_DATA_BYTES = 2000 << 20 /* a Touchstone file */
};

#define HIGHEST_FREQUENCY 1e12 /* Hz */
#define LONGEST_SEGMENT 1e7    /* m */
#define SHORTEST_LENGTH 1e-9   /* m */
