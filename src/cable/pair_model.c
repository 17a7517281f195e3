#include "cable/pair_model.h"

#include "base/number.h"

enum { CHECKED_FREQUENCIES = 12 };

static void check_physical(const cable *made, reader *in, const setting *group) {
    const double lowest = fmax(made->lowest, 1e3);
    double fastest = 0;
    for (int i = 0; i <= CHECKED_FREQUENCIES; i++) {
        const double f = lowest * pow(made->highest / lowest, (double)i / CHECKED_FREQUENCIES);
        cplx z, y;
        made->model->mean(made, f, &z, &y, NULL);
        fastest = fmax(fastest, 2 * PI * f / cimag(csqrt(z) * csqrt(y)));
        const char *fault = NULL;
        if (!isfinite(cabs(z * y)))
            fault = "no finite impedance";
        else if (cimag(z) <= 0 || cimag(y) <= 0)
            fault = "an inductance or capacitance that is not positive";
        else if (creal(csqrt(z) * csqrt(y)) < -1e-12 * cabs(csqrt(z * y)))
            fault = "negative loss";
        if (fault)
            reader_fail(in, group, "these %s parameters give %s at %s; check their signs and units",
                        made->model->name, fault, si_label(f, "Hz").text);
    }
    cable_check_speed(in, group, fastest, "check its parameters and their units");
}

void pair_model_read(cable *made, reader *in, const setting *group,
                     const pair_parameter *parameters, size_t count, double lowest,
                     double highest) {
    double *values = made->data = ARENA_NEW(&made->memory, double, count);
    if (!reader_has_memory(in, &made->memory))
        return;
    for (size_t i = 0; i < count; i++)
        values[i] = read_quantity(in, group, parameters[i].key, parameters[i].unit,
                                  parameters[i].rule, parameters[i].fallback);
    made->layout = layout_of_pairs(1);
    made->lowest = lowest;
    made->highest = highest;
    if (reader_ok(in))
        check_physical(made, in, group);
}
