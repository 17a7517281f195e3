/* A line's circuit as a SPICE subcircuit of R, L, C, E, G and T elements. */
#pragma once

#include "analysis/circuit/circuit.h"
#include "base/buffer.h"

/* Adds the lines from .subckt to .ends, and returns the number of elements. */
int spice_write(buffer *out, const char *name, const line_circuit *circuit);
