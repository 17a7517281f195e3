/* An impedance in each pair: half in either wire, or all in one. */
#include "loop/lumped.h"

/* Sii = Z/(Z + 2R) and Soi = 2R/(Z + 2R) */
static two_port series_s(impedance_ratio z, double ohms) {
    const cplx drop = 2 * ohms * z.i;
    return (two_port){z.u / (z.u + drop), drop / (z.u + drop)};
}

static void read_series(loop_element *made, loop_reader *with, setting *group) {
    (void)group;
    lumped_read(made, with, series_s, true);
}

const element_kind element_series = {.name = "series",
                                     .keys = "wire",
                                     .read = read_series,
                                     .shape = lumped_shape,
                                     .apply = lumped_apply,
                                     .add_lags = lumped_add_lags};
