/* A splice: each wire, or each pair, joins a chosen one of the next element. */
#pragma once

#include "loop/loop.h"

/* -1 if the loop's splices bring this pair to the far end with its two wires swapped, else 1. */
double splice_polarity(const loop *path, int pair);
