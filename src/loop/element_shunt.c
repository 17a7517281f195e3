/* An impedance across each pair, or from one of its wires to the return. */
#include "loop/lumped.h"

/* Sii = −R/(2Z + R) and Soi = 2Z/(2Z + R) */
static two_port shunt_s(impedance_ratio z, double ohms) {
    const cplx drop = ohms * z.i / 2;
    return (two_port){-drop / (z.u + drop), z.u / (z.u + drop)};
}

static void read_shunt(loop_element *made, loop_reader *with, setting *group) {
    (void)group;
    lumped_read(made, with, shunt_s, false);
}

const element_kind element_shunt = {.name = "shunt",
                                    .keys = "wire",
                                    .read = read_shunt,
                                    .shape = lumped_shape,
                                    .apply = lumped_apply,
                                    .add_lags = lumped_add_lags};
