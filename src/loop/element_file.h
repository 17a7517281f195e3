/* A Touchstone file as an element of a loop. */
#pragma once

#include "loop/element.h"

/* An element outside any config, in the file's own order of ports. NULL if memory runs out. */
loop_element *element_of_network(arena *memory, const twl_network *file, bool single_ended);
