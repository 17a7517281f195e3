/* A length of a cable's mean cross-section, as a circuit is to copy it. */
#pragma once

#include "analysis/circuit/circuit.h"
#include "cable/cable.h"

/* A transfer below this, which is 40 dB of loss, is held to the error allowed at this. */
#define LEAST_TRANSFER 0.01

typedef struct {
    const cable *cable; /* of at most MOST_ROWS conductors */
    double length, stop;
} uniform_line;

/* The ohms against which S is judged: 50 for a wire, and 100 for a pair without wires. */
double uniform_reference(const uniform_line *line);

/* The orthogonal matrix from the conductors to differential and common modes. */
square uniform_pairing(const uniform_line *line);

/* Z and Y of the conductors, for the whole length. */
void uniform_matrices(const uniform_line *line, double omega, square *z, square *y);

/* The exact circuit of a line with these Z and Y. */
circuit_point uniform_waves(square z, square y);
