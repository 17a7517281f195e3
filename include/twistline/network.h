/* The multiport toolbox of R. F. M. van den Brink, "Robust multi-port cascade calculations using
 * decomposed matrix parameters". Equation and table numbers are the paper's.
 *
 * Wherever a network has two ends, its first half of the ports is the near end (the paper's inputs)
 * and its second half the far end. twl_network_reorder brings any other order into this one.
 *
 * A matrix that does not exist, such as Z of a through, fails with TWL_SINGULAR, and the message
 * names the frequency. The caller frees every network that a function makes. */
#ifndef TWISTLINE_NETWORK_H
#define TWISTLINE_NETWORK_H

#include <twistline/base.h>

typedef enum twl_form { TWL_S = 0, TWL_Z = 1, TWL_Y = 2, TWL_T = 3, TWL_A = 4 } twl_form;

/* ---- One frequency ---- */

/* Equation 1, on one port: voltage and current (two complex numbers) to the incident and reflected
 * wave, and back. `out` may be `in`. */
TWL_API void twl_to_waves(double reference, const double in[4], double out[4]);
TWL_API void twl_from_waves(double reference, const double in[4], double out[4]);

/* Equation 3 and Table 1: any form to any other, through S only where the paper has no direct rule.
 * `references` has a resistance for each port. `out` may be `in`. */
TWL_API twl_status twl_matrix_convert(int ports, const double *references, twl_form from,
                                      const double *in, twl_form to, double *out, twl_error *error);

/* Equations 5, 7 and 8: a full matrix to its four quadrants in a row (ii, io, oi, oo; for T f, a,
 * b, r; for A v, z, y, c), and back. `order` lists the near ports and then the far ones; it is NULL
 * for the usual order, and for T and A. The arrays may not overlap. */
TWL_API twl_status twl_matrix_decompose(int ports, const int *order, const double *full,
                                        double *quadrants, twl_error *error);
TWL_API twl_status twl_matrix_compose(int ports, const int *order, const double *quadrants,
                                      double *full, twl_error *error);

/* ---- A sweep ---- */

/* S-parameters at frequencies that never fall, with a real reference resistance for each port. */
typedef struct twl_network twl_network;

/* Copies points × ports × ports complex numbers of any form. */
TWL_API twl_status twl_network_new(int ports, size_t points, const double *frequencies,
                                   const double *references, twl_form form, const double *matrices,
                                   twl_network **network, twl_error *error);
TWL_API void twl_network_free(twl_network *network);

/* The arrays belong to the network. twl_network_s gives points × ports × ports complex numbers. */
TWL_API int twl_network_ports(const twl_network *network);
TWL_API size_t twl_network_points(const twl_network *network);
TWL_API const double *twl_network_frequencies(const twl_network *network);
TWL_API const double *twl_network_references(const twl_network *network);
TWL_API const double *twl_network_s(const twl_network *network);

/* The warnings from the call that made it, then NULL. They belong to the network. */
TWL_API const char *twl_network_warning(const twl_network *network, size_t index);

/* What a file may say of a network, beyond its numbers. Its traits are the sum of those that hold.
 */
typedef enum twl_trait {
    TWL_PORTS_ARE_WIRES = 1,
    TWL_PORTS_ARE_PAIRS = 2,
    TWL_ONE_PATH = 4 /* it was driven from one end only, so the other's columns are not data */
} twl_trait;

TWL_API int twl_network_traits(const twl_network *network);

/* A copy with other traits, and with a name for messages and pages, which may be NULL. Like
 * a file, it also gets TWL_ONE_PATH and a warning if its zeros show that a port was never driven.
 */
TWL_API twl_status twl_network_label(const twl_network *network, const char *name, int traits,
                                     twl_network **result, twl_error *error);

/* Fills points × ports × ports complex numbers. */
TWL_API twl_status twl_network_matrices(const twl_network *network, twl_form form, double *matrices,
                                        twl_error *error);

/* New port k is old port order[k]. A warning says if that order shows no through path, or crossed
 * wires. */
TWL_API twl_status twl_network_reorder(const twl_network *network, const int *order,
                                       twl_network **result, twl_error *error);

/* Swaps the two ends. */
TWL_API twl_status twl_network_reverse(const twl_network *network, twl_network **result,
                                       twl_error *error);

/* The same device against a new resistance for each port. */
TWL_API twl_status twl_network_renormalise(const twl_network *network, const double *references,
                                           twl_network **result, twl_error *error);

/* Ends `count` ports in complex impedances; an infinite real part is an open. The other ports keep
 * their order. */
TWL_API twl_status twl_network_terminate(const twl_network *network, int count, const int *ports,
                                         const double *impedances, twl_network **result,
                                         twl_error *error);

/* `ports` lists the positive and the negative port of each pair, which must have one reference R.
 * The modes are each pair's differential mode at 2R, each pair's common mode at R/2, and then the
 * ports that are in no pair. twl_network_from_modes undoes it, given the same list. */
TWL_API twl_status twl_network_to_modes(const twl_network *network, int pairs, const int *ports,
                                        twl_network **result, twl_error *error);
TWL_API twl_status twl_network_from_modes(const twl_network *network, int pairs, const int *ports,
                                          twl_network **result, twl_error *error);

/* Interpolates to other frequencies inside the network's band, following each entry's delay. Where
 * consecutive ports behave as the two wires of a pair, it follows each mode's delay instead. */
TWL_API twl_status twl_network_resample(const twl_network *network, size_t points,
                                        const double *frequencies, twl_network **result,
                                        twl_error *error);

/* Joins each network's far end to the near end of the next: by Table 2 in S, Z or Y, or by the
 * chain product in T or A. Different sweeps are resampled to the finest, over the band that they
 * share. A warning names the frequencies at which round-off has ruined a form other than S. */
TWL_API twl_status twl_network_cascade(size_t count, const twl_network *const *networks,
                                       twl_form method, twl_network **joined, twl_error *error);

typedef enum twl_property {
    TWL_RECIPROCAL = 0,             /* Table 3 */
    TWL_SYMMETRICAL = 1,            /* Table 4 */
    TWL_RECIPROCAL_SYMMETRICAL = 2, /* Table 5 for T and A; Tables 3 and 4 for the others */
    TWL_PASSIVE = 3                 /* by how much the largest singular value of S exceeds 1 */
} twl_property;

/* Fills one residual for each frequency: zero if the property holds, and else the largest entry by
 * which the table's equations in that form miss, relative to their terms where those exceed 1. */
TWL_API twl_status twl_network_residuals(const twl_network *network, twl_property property,
                                         twl_form form, double *residuals, twl_error *error);

/* ---- Touchstone files ---- */

/* Reads versions 1.0 to 2.1, with S, Y, Z, H or G data. Mixed-mode data become single-ended. */
TWL_API twl_status twl_network_read(const char *path, twl_network **network, twl_error *error);

typedef enum twl_notation { TWL_RI = 0, TWL_MA = 1, TWL_DB = 2 } twl_notation;

/* Writes S, Z or Y atomically, as version 1 or 2. Version 0 chooses 1 wherever every reader agrees
 * on it: S or Z, one reference, and a name such as x.s4p. S in TWL_RI reads back exactly. */
TWL_API twl_status twl_network_write(const twl_network *network, const char *path, twl_form form,
                                     twl_notation notation, int version, twl_error *error);

#endif
