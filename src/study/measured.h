/* A network from a file as a case of its own, so that it gets a simulated cable's tables. */
#pragma once

#include "config/read_case.h"

/* Gives a case that has only its config a loop that refers to the network. With `differential`,
 * or if its file says so, each port is a pair. */
twl_status measured_case(const twl_network *network, bool differential, study_case *made,
                         note_list *notes, twl_error *error);

/* Reads its `dsl`, which is a profile or the group of a config. The file must span the tones. */
void read_measured_dsl(reader *in, source_cache *cache, const twl_network *file, study_case *made);
