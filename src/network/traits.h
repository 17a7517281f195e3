/* What a network is beyond its numbers, and what its numbers betray of that. */
#pragma once

#include "network/network.h"

#define BLANK_ENTRY                                                                                \
    1.5e-10 /* analysers save what they did not measure as 0, or as about -200 dB                  \
             */

/* Whether an entry of S is above BLANK_ENTRY at any of the first `points`. */
typedef bool entry_test(const void *source, size_t points, int row, int column);

/* Marks the network as one-path, with a note, if the entries show that a port was never driven. */
void find_undriven_port(twl_network *network, entry_test *is_filled, const void *source,
                        note_list *notes);
