/* Which pairs a loop has, and how each element fits among them. */
#pragma once

#include "loop/loop_read.h"

/* Settles the layouts of the loop and of all its elements, or refuses one that does not fit. */
void fit_loop(loop_reader *with);
