#include "cable/geometry/periodic_read.h"

#include "base/number.h"

#define LARGEST_CHANGE 0.1
#define LONGEST_PERIOD 1000.0 /* m */
#define ROUNDING 1e-12

static const char *const keys[PERIODIC_KINDS] = {"diameter", "permittivity"};

static void read_defect(imperfections *flaws, reader *in, const setting *group, double shortest) {
    if (!read_keys(in, group, "period diameter permittivity"))
        return;
    periodic_defect *made = &flaws->periodic[flaws->periodic_count++];
    made->period = read_quantity(in, group, "period", UNIT_METRE, POSITIVE, REQUIRED);
    if (made->period < shortest || made->period > LONGEST_PERIOD)
        reader_fail(in, setting_get(group, "period"),
                    "period is %s; the limits are twice the thickest wire's diameter (%s) and %s",
                    si_label(made->period, "m").text, si_label(shortest, "m").text,
                    si_label(LONGEST_PERIOD, "m").text);
    if (!setting_get(group, "diameter") && !setting_get(group, "permittivity"))
        reader_fail(in, group,
                    "this defect changes nothing; give it a diameter or a permittivity, such as "
                    "\"0.5 %%\"");
    for (int kind = 0; kind < PERIODIC_KINDS; kind++) {
        made->changes[kind] = read_quantity(in, group, keys[kind], UNIT_FRACTION, ANY_SIGN, 0);
        flaws->peaks[kind] += fabs(made->changes[kind]);
        if (flaws->peaks[kind] > LARGEST_CHANGE + ROUNDING)
            reader_fail(in, setting_get(group, keys[kind]),
                        "the periodic changes of %s add up to %g; they are fractions, and the "
                        "limit is 0.1, or \"10 %%\"",
                        keys[kind], flaws->peaks[kind]);
    }
}

static void check_troughs(const construction *built, reader *in, const setting *list) {
    const double *peaks = built->flaws.peaks;
    bool any = false;
    for (int i = 0; i < built->section.count; i++) {
        const round_wire *wire = &built->section.wires[i];
        if (!is_insulated(wire))
            continue;
        any = true;
        if (wire->outer * (1 - peaks[PERIODIC_DIAMETER]) <= wire->outside)
            reader_fail(in, list,
                        "at its thinnest, wire %d would have no insulation left; make the change "
                        "of diameter smaller",
                        i + 1);
        if (wire->insulation.permittivity * (1 - peaks[PERIODIC_PERMITTIVITY]) < 1)
            reader_fail(in, list,
                        "the permittivity of wire %d would fall below 1; make its change smaller",
                        i + 1);
    }
    if (!any)
        reader_fail(in, list, "a periodic defect changes the insulation, and every wire is bare");
}

void periodic_read(construction *built, reader *in, const setting *group) {
    const setting *list = read_list(in, group, "periodic");
    if (!list || !list->count)
        return;
    if (list->count > MOST_PERIODIC) {
        reader_fail(in, list, "there are %zu periodic defects; the limit is %d", list->count,
                    MOST_PERIODIC);
        return;
    }
    double thickest = 0;
    for (int i = 0; i < built->section.count; i++)
        thickest = fmax(thickest, 2 * built->section.wires[i].outer);
    FOR_EACH_ITEM (item, list) {
        read_defect(&built->flaws, in, item, 2 * thickest);
    }
    check_troughs(built, in, list);
}
