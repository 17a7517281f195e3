/* A Touchstone file as an element of a loop. */
#pragma once

#include "loop/element.h"

/* An element outside any config, whose `order` is NULL for the file's own. NULL if memory runs
 * out. */
loop_element *element_of_network(arena *memory, const twl_network *file, const int *order,
                                 bool single_ended);

/* The group's `near` ports and then its `far` ones, from 0. NULL if it has neither key. */
const int *read_port_order(reader *in, arena *memory, const setting *group, int ports);
