/* The numbers of a W-element file, and the matrices that they make, in either form of the file. */
#pragma once

#include "base/buffer.h"
#include "base/settings/setting.h"

#define W_SEPARATORS " \t\n,;()[]{}"

enum { W_MATRICES = 6 }; /* Lo, Co, Ro, Go, Rs, Gd */

typedef struct {
    double value;
    int line;
} w_entry;

/* Reads a finite number with a SPICE scale letter, if it has one. Returns its end, or NULL. */
const char *w_number(const char *text, char point, double *value);

bool w_is_conductor_count(double value);

/* Adds matrix number `which` to the tree, from its n × n entries or else its lower triangle. */
void w_add_matrix(arena *memory, setting *tree, size_t which, size_t n, bool square,
                  const w_entry *entries);
