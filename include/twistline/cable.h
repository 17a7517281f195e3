/* Cables on their own: the library, and per-metre parameters. */
#ifndef TWISTLINE_CABLE_H
#define TWISTLINE_CABLE_H

#include <twistline/simulate.h>

typedef struct twl_cable twl_cable;

/* Loads a cable by library name or path. `settings` is NULL, or "KEY=VALUE" strings ending in NULL.
 * The caller frees *cable. Fails with TWL_INVALID for a cable that cannot exist. */
TWL_API twl_status twl_cable_load(const char *name, const char *const *settings, twl_cable **cable,
                                  twl_error *error);
TWL_API void twl_cable_free(twl_cable *cable);

/* The same with the threads and the progress callback of `options`. Unless `text` is NULL, it is
 * the cable's file, and `name` is as the path of twl_scenario_new. */
TWL_API twl_status twl_cable_new(const char *name, const char *text, const char *const *settings,
                                 const twl_options *options, twl_cable **cable, twl_error *error);

/* The warnings about its file, then NULL. They belong to the cable. */
TWL_API const char *twl_cable_warning(const twl_cable *cable, size_t index);

/* The size n of its matrices: the wires, or the pairs of a model that has no wires. */
TWL_API int twl_cable_size(const twl_cable *cable);

/* Gives the number of pairs. Unless `wires` is NULL, fills it with the positive and the negative
 * wire of each, as rows of the matrices; with −1 for a model that has no wires. */
TWL_API int twl_cable_pairs(const twl_cable *cable, int *wires);

/* Fills four real n × n matrices, per metre, such that Z = R + jωL and Y = G + jωC. A random cable
 * is the one that seed 1 puts first in a loop. At 0 Hz, L and C are those at 1 Hz. */
TWL_API twl_status twl_cable_rlcg(const twl_cable *cable, double frequency, double position,
                                  double *r, double *l, double *g, double *c, twl_error *error);

/* The same matrices with each pair's impedance, velocity, attenuation and unbalances, as
 * `twistline rlcg` prints them. TWL_SVG draws the cross-section of a geometry or a binder instead.
 * The caller frees *text. */
TWL_API twl_status twl_cable_describe(const twl_cable *cable, double frequency, double position,
                                      twl_style style, char **text, twl_error *error);

/* The file of a `table` cable that has this one's mean cross-section from `start` to `stop`, in Hz.
 * Twist and random build are left out. The caller frees *text. Fails with TWL_INVALID if the cable
 * is not passive over the band. */
TWL_API twl_status twl_cable_table(const twl_cable *cable, double start, double stop, char **text,
                                   twl_error *error);

/* A passive SPICE subcircuit of `length` metres of the mean cross-section, from DC to `stop` Hz, as
 * `twistline spice` writes it, and a report for people. A NULL `name` means "cable". The caller
 * frees *text and *report. Fails with TWL_INVALID for more than eight conductors, and with
 * TWL_SINGULAR if no passive circuit comes within 2% of the cable. */
TWL_API twl_status twl_cable_spice(const twl_cable *cable, double length, double stop,
                                   const char *name, char **text, char **report, twl_error *error);

/* The file of the named cable, or with a NULL name a table of the library. The caller frees *text.
 */
TWL_API twl_status twl_cable_library(const char *name, char **text, twl_error *error);

#endif
