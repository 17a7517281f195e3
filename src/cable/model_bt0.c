/* The BT0 model. Its parameters are per kilometre, as published. */
#include "cable/pair_model.h"

enum { ROC, AC, L0, LINF, FM, B, G0, GE, C0, CINF, CE, PARAMETERS };

static void read_bt0(cable *made, reader *in, const setting *group) {
    static const pair_parameter parameters[PARAMETERS] = {
        {"roc", UNIT_NONE, NOT_NEGATIVE, REQUIRED},
        {"ac", UNIT_NONE, NOT_NEGATIVE, REQUIRED},
        {"l0", UNIT_NONE, POSITIVE, REQUIRED},
        {"linf", UNIT_NONE, POSITIVE, REQUIRED},
        {"fm", UNIT_HERTZ, POSITIVE, REQUIRED},
        {"b", UNIT_NONE, POSITIVE, REQUIRED},
        {"g0", UNIT_NONE, NOT_NEGATIVE, 0},
        {"ge", UNIT_NONE, NOT_NEGATIVE, 1},
        {"c0", UNIT_NONE, ANY_SIGN, 0},
        {"cinf", UNIT_NONE, POSITIVE, REQUIRED},
        {"ce", UNIT_NONE, ANY_SIGN, 0}};
    pair_model_read(made, in, group, parameters, PARAMETERS, 0, 100e6);
    const double *p = made->data;
    if (reader_ok(in) && p[CE] > 1)
        reader_fail(in, setting_get(group, "ce"),
                    "with ce above 1 the admittance is infinite at 0 Hz; check its value");
    if (reader_ok(in) && (p[LINF] > 0.1 || p[CINF] > 1e-5))
        reader_warn(
            in, group,
            "linf and cinf are in H and F per km, such as 489e-6 and 49e-9; these are far larger");
}

static void mean(const cable *self, double f, cplx *z, cplx *y, cplx *weights) {
    (void)weights;
    const double *p = self->data;
    const double u = pow(f / p[FM], p[B]);
    *z = CMPLX(pow(pow(p[ROC], 4) + p[AC] * f * f, 0.25),
               2 * PI * f * (p[L0] + p[LINF] * u) / (1 + u)) /
         1000;
    *y = CMPLX(p[G0] * pow(f, p[GE]), 2 * PI * (p[CINF] * f + p[C0] * pow(f, 1 - p[CE]))) / 1000;
}

const cable_model model_bt0 = {
    .name = "bt0", .keys = "roc ac l0 linf fm b g0 ge c0 cinf ce", .read = read_bt0, .mean = mean};
