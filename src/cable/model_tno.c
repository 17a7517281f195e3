/* The TNO model of ITU-T G.9701 Appendix I. */
#include "cable/pair_model.h"

enum { Z0, ETA, RS0, QL, QH, QX, QY, QC, PHI, FD, PARAMETERS };

#define MODEL_LIGHT_SPEED 3e8 /* the rounded value that its parameters were fitted with */

static void read_tno(cable *made, reader *in, const setting *group) {
    static const pair_parameter parameters[PARAMETERS] = {
        {"Z0", UNIT_OHM, POSITIVE, REQUIRED},
        {"eta", UNIT_FRACTION, POSITIVE, REQUIRED},
        {"Rs0", UNIT_OHM_PER_METRE, POSITIVE, REQUIRED},
        {"qL", UNIT_NONE, POSITIVE, REQUIRED},
        {"qH", UNIT_NONE, POSITIVE, REQUIRED},
        {"qx", UNIT_NONE, POSITIVE, 1},
        {"qy", UNIT_NONE, NOT_NEGATIVE, 0},
        {"qc", UNIT_NONE, ANY_SIGN, 0},
        {"phi", UNIT_NONE, ANY_SIGN, 0},
        {"fd", UNIT_HERTZ, POSITIVE, 1}};
    pair_model_read(made, in, group, parameters, PARAMETERS, 0, 500e6);
}

static void mean(const cable *self, double f, cplx *z, cplx *y, cplx *weights) {
    (void)weights;
    const double *p = self->data;
    const double speed = p[ETA] * MODEL_LIGHT_SPEED, qs = 1 / (p[QH] * p[QH] * p[QL]);
    const cplx j_omega = CMPLX(0, 2 * PI * f);
    const cplx x = j_omega / (p[QH] * p[QH] * 4 * PI * p[RS0] / MU_0);
    const cplx shaped = 2 * x * (qs * qs + x * p[QY]) / (qs * qs / p[QX] + x * p[QY]);
    *z = j_omega * p[Z0] / speed +
         p[RS0] * (1 - qs * p[QX] + csqrt(qs * qs * p[QX] * p[QX] + shaped));
    *y = j_omega / (speed * p[Z0]) *
         ((1 - p[QC]) * cpow(CMPLX(1, f / p[FD]), -2 * p[PHI] / PI) + p[QC]);
}

const cable_model model_tno = {
    .name = "tno", .keys = "Z0 eta Rs0 qL qH qx qy qc phi fd", .read = read_tno, .mean = mean};
