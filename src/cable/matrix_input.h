/* Reading a cable's matrices, and refusing those that no cable can have. */
#pragma once

#include "cable/cable.h"

/* The size of a square matrix of at most MOST_WIRES rows; a lone number is 1 × 1. */
int matrix_size(reader *in, const setting *matrix);

/* A symmetric n × n matrix, or zeros if `matrix` is NULL. NULL only if memory runs out. */
double *matrix_read(reader *in, arena *memory, const setting *matrix, int n, unit_kind unit);

/* Above zero if the matrix is positive definite; relative to its largest diagonal entry. */
double matrix_definiteness(reader *in, int n, const double *matrix);

/* Refuses positive entries off the diagonal. */
void matrix_check_maxwell(reader *in, const setting *matrix, int n, const double *values);

#define ROUNDED_LOSS 1e-9 /* of definiteness, below zero, that still counts as no loss */

/* Refuse an L or C that is not positive definite, and an R or G that has gain. NULL passes. */
void matrix_check_energy(reader *in, const setting *matrix, int n, const double *values);
void matrix_check_loss(reader *in, const setting *matrix, int n, const double *values);

/* Warns of waves that are faster than light, or too slow for any cable. */
void matrix_check_speeds(reader *in, const setting *at, int n, const double *inductance,
                         const double *capacitance);

/* The `pairs` of a cable's group, or consecutive wires. */
mode_layout matrix_read_pairs(reader *in, const setting *group, int wires);
