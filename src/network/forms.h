/* Equation 3 and Table 1. All matrices here are normalised to their ports' references, so Rn = 1.
 */
#pragma once

#include "network/decomposed.h"

#include <twistline/network.h>

/* Table 1, between S and T, Z and A, Y and A, or T and A, either way. `out` may not be `in`.
 * Returns the lanes in which the result does not exist. */
unsigned convert_decomposed(algebra *with, twl_form to, const decomposed *out, twl_form from,
                            const decomposed *in);

/* T to S where Table 3 holds, which spares rule 2d and its round-off. */
void reciprocal_t_to_s(algebra *with, const decomposed *s, const decomposed *t);

/* Work space for one full matrix at a time. */
typedef struct {
    arena memory;
    int ports;
    algebra full, half;
    decomposed spare[4];
    cplx *matrix, *other; /* for the caller, and for converter_change */
} converter;

/* Close it even after a failure. */
twl_status converter_open(converter *with, int ports, twl_error *error);
void converter_close(converter *with);

/* These work in place, and return false if the result does not exist. */
bool converter_change(converter *with, cplx *matrix, twl_form from, twl_form to);

/* S from a matrix that gives the voltage of each port whose sign is 1 and the current of each whose
 * sign is -1, which covers Z, Y, H and G. A port's sign is signs[port % 2]. */
bool converter_from_hybrid(converter *with, cplx *matrix, const int signs[2]);

/* S against new references, given the reflection of each against the old one and √(1 − Γ²). With a
 * load's reflection and a zero, it ends that port. */
bool converter_reflect(converter *with, cplx *s, const cplx *reflections, const cplx *throughs);

/* Between physical units and normalised form; `direction` is 1 to normalise and -1 to undo it. */
void normalise_form(int ports, const double *references, twl_form form, int direction,
                    cplx *matrix);
void normalise_hybrid(int ports, const double *references, const int signs[2], int direction,
                      cplx *matrix);

/* `order` may be NULL. */
void split_matrix(int ports, const int *order, const cplx *full, cplx *quadrants);
void join_matrix(int ports, const int *order, const cplx *quadrants, cplx *full);

bool all_finite(const cplx *values, size_t count);
double largest_magnitude(const cplx *values, size_t count);

static inline char form_letter(twl_form form) {
    return "SZYTA"[form];
}
