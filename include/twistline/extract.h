/* From a measured sample to a cable that serves at any length. */
#ifndef TWISTLINE_EXTRACT_H
#define TWISTLINE_EXTRACT_H

#include <twistline/network.h>

/* Fits a uniform line to a network that is `length` metres of cable, near ports first, as
 * `twistline extract` does. It uses the frequencies up to `stop`, which may be INFINITY. If
 * `differential` is not 0, each port is a pair.
 *
 * *cable is the text of a cable file, *report says for people what was found and how well it fits,
 * and *warnings has a line for each warning. The caller frees all three with twl_text_free. Fails
 * with TWL_INVALID if no signal passes from end to end, or if it outruns light. */
TWL_API twl_status twl_extract(const twl_network *network, double length, double stop,
                               int differential, char **cable, char **report, char **warnings,
                               twl_error *error);

#endif
