#include "cable/geometry/material_read.h"

#include "base/number.h"
#include "base/text.h"
#include "field/strands.h"

#include <string.h>

#define COPPER 5.8e7             /* S/m at 20 °C */
#define LARGEST_LOSS_TANGENT 0.1 /* beyond it a wideband Debye material would need ε < 0 */
#define SUSPICIOUS_DIAMETER 0.03 /* m */
#define LEAST_AREA 1e-12         /* m² */
#define LARGEST_AREA 1e-2
#define WIRE_KEYS "diameter strands strand_diameter area conductivity insulation"
#define INSULATION_KEYS "diameter permittivity loss_tangent"

double read_radius(reader *in, const setting *group, unit_kind unit) {
    const double diameter = read_quantity(in, group, "diameter", unit, POSITIVE, REQUIRED);
    const setting *given = setting_get(group, "diameter");
    if (given && diameter > SUSPICIOUS_DIAMETER &&
        !text_letter(given->text[strspn(given->text, "0123456789.,+-eE ")]))
        reader_warn(
            in, given,
            "a plain number is in metres; if you meant millimetres, write diameter = \"%s mm\"",
            given->text);
    return diameter / 2;
}

static double read_conductivity(reader *in, const setting *group, double fallback, double heating) {
    const setting *given = setting_get(group, "conductivity");
    if (given && text_same(given->text, "perfect"))
        return INFINITY;
    const double value =
        read_quantity(in, group, "conductivity", UNIT_SIEMENS_PER_METRE, POSITIVE, fallback);
    if (given && value < 1e4)
        reader_warn(
            in, given,
            "conductivity is in S/m, and copper has 5.8e7; if you meant MS/m, write \"%g MS/m\"",
            value);
    return value / heating;
}

void check_permittivity(reader *in, const setting *at, double permittivity) {
    if (at && (permittivity < 1 || permittivity > 1000))
        reader_fail(in, at, "%s is %g; a relative permittivity is from 1 to 1000, such as 2.3",
                    at->name, permittivity);
}

/* The group that a key is read from. */
static const setting *holder(const setting *own, const setting *shared, const char *key) {
    return setting_get(own, key) || !shared ? own : shared;
}

static dielectric read_plastic(reader *in, const setting *own, const setting *shared) {
    const setting *real = holder(own, shared, "permittivity"),
                  *loss = holder(own, shared, "loss_tangent");
    const dielectric read = {
        read_quantity(in, real, "permittivity", UNIT_NONE, POSITIVE, REQUIRED),
        read_quantity(in, loss, "loss_tangent", UNIT_FRACTION, NOT_NEGATIVE, 0)};
    check_permittivity(in, setting_get(real, "permittivity"), read.permittivity);
    if (read.loss_tangent > LARGEST_LOSS_TANGENT)
        reader_fail(in, setting_get(loss, "loss_tangent"), "loss_tangent is %g; the limit is %g",
                    read.loss_tangent, LARGEST_LOSS_TANGENT);
    return read;
}

dielectric read_dielectric(reader *in, const setting *group) {
    return read_plastic(in, group, NULL);
}

static void read_insulation(round_wire *wire, reader *in, const setting *own,
                            const setting *shared) {
    read_keys(in, own, INSULATION_KEYS);
    read_keys(in, shared, INSULATION_KEYS);
    if ((!own && !shared) || !reader_ok(in))
        return;
    const setting *sized = holder(own, shared, "diameter");
    wire->outer = read_radius(in, sized, UNIT_METRE);
    wire->insulation = read_plastic(in, own, shared);
    if (wire->outer < wire->outside)
        reader_fail(in, sized,
                    "the insulation's diameter (%s) is less than the conductor's (%s); give "
                    "the diameter over the insulation, with a unit",
                    si_label(2 * wire->outer, "m").text, si_label(2 * wire->outside, "m").text);
}

static int count_sizes(const setting *group) {
    return !!setting_get(group, "diameter") + !!setting_get(group, "strand_diameter") +
           !!setting_get(group, "area");
}

static bool is_gauge(const setting *diameter) {
    double unused;
    twl_error ignored;
    return diameter->kind == SETTING_TEXT &&
           quantity_parse(diameter->text, UNIT_METRE, &unused, &ignored) != TWL_OK;
}

static double read_strand_radius(reader *in, const setting *group, int strands) {
    const setting *each = setting_get(group, "strand_diameter"), *area = setting_get(group, "area"),
                  *diameter = setting_get(group, "diameter");
    if (count_sizes(group) > 1 || (strands > 1 && !count_sizes(group)))
        reader_fail(in, group, "a wire needs exactly one of diameter, strand_diameter and area");
    if (each && strands == 1)
        reader_fail(in, each, "strand_diameter needs strands = 7 or 19");
    if (each)
        return read_value(in, each, UNIT_WIRE, POSITIVE) / 2;
    if (area) {
        const double value = read_value(in, area, UNIT_SQUARE_METRE, POSITIVE);
        if (value < LEAST_AREA || value > LARGEST_AREA)
            reader_fail(in, area,
                        "area is %g mm2, and the limits are %g and %g; give it a unit, as in "
                        "\"0.35 mm2\"",
                        value * 1e6, LEAST_AREA * 1e6, LARGEST_AREA * 1e6);
        return sqrt(value / (PI * strands));
    }
    const double radius = read_radius(in, group, UNIT_WIRE);
    if (strands > 1 && reader_ok(in) && !is_gauge(diameter))
        reader_fail(in, diameter,
                    "with strands, a diameter of %s is ambiguous: it may be one strand's, the "
                    "bundle's or a solid wire's; give strand_diameter, area or a gauge in AWG",
                    diameter->text);
    return radius / sqrt(strands);
}

static void read_metal(round_wire *wire, reader *in, const setting *own, const setting *shared) {
    const setting *strands = setting_get(holder(own, shared, "strands"), "strands");
    const double count = strands ? read_value(in, strands, UNIT_NONE, ANY_SIGN) : 1;
    if (count == 1 || count == 7 || count == 19)
        wire->strands = (int)count;
    else
        reader_fail(in, strands, "strands is %g; it must be 7 or 19, or 1 for a solid wire", count);
    wire->radius = wire->strand_radius = wire->outside =
        read_strand_radius(in, count_sizes(own) ? own : shared, wire->strands);
    if (wire->strands > 1 && reader_ok(in))
        reader_adopt(in, strands, strands_size(wire, in->error));
}

round_wire read_wire(reader *in, const setting *own, const setting *shared, double heating) {
    round_wire wire = {.radius = 1, .outer = 1, .insulation = {1, 0}, .strands = 1, .outside = 1};
    read_keys(in, own, WIRE_KEYS);
    if (!read_keys(in, shared, WIRE_KEYS))
        return wire;
    read_metal(&wire, in, own, shared);
    wire.outer = wire.radius;
    wire.conductivity = read_conductivity(in, holder(own, shared, "conductivity"), COPPER, heating);
    read_insulation(&wire, in, setting_get(own, "insulation"), setting_get(shared, "insulation"));
    return wire;
}

void read_sheet(reader *in, const setting *group, double heating, double *conductivity,
                double *thickness) {
    *conductivity = read_conductivity(
        in, group, setting_get(group, "thickness") ? REQUIRED : INFINITY, heating);
    *thickness = read_quantity(in, group, "thickness", UNIT_METRE, POSITIVE,
                               isfinite(*conductivity) ? REQUIRED : 0);
}
