/* The keys of `model = "geometry"`. */
#include "cable/geometry/construction.h"

#include "base/number.h"
#include "base/text.h"

#include <string.h>

#define COPPER 5.8e7              /* S/m at 20 °C */
#define COPPER_PER_KELVIN 0.00393 /* of its resistance; aluminium's is nearly the same */
#define LARGEST_LOSS_TANGENT 0.1  /* beyond it a wideband Debye material would need ε < 0 */
#define SUSPICIOUS_DIAMETER 0.03  /* m */

static double read_radius(reader *in, const setting *group, unit_kind unit) {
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

static void check_permittivity(reader *in, const setting *at, double permittivity) {
    if (at && (permittivity < 1 || permittivity > 1000))
        reader_fail(in, at, "%s is %g; a relative permittivity is from 1 to 1000, such as 2.3",
                    at->name, permittivity);
}

static dielectric read_dielectric(reader *in, const setting *group) {
    const dielectric read = {
        read_quantity(in, group, "permittivity", UNIT_NONE, POSITIVE, REQUIRED),
        read_quantity(in, group, "loss_tangent", UNIT_FRACTION, NOT_NEGATIVE, 0)};
    check_permittivity(in, setting_get(group, "permittivity"), read.permittivity);
    if (read.loss_tangent > LARGEST_LOSS_TANGENT)
        reader_fail(in, setting_get(group, "loss_tangent"), "loss_tangent is %g; the limit is %g",
                    read.loss_tangent, LARGEST_LOSS_TANGENT);
    return read;
}

static round_wire read_wire(reader *in, const setting *group, double heating) {
    round_wire wire = {.radius = 1, .outer = 1, .insulation = {1, 0}};
    if (!read_keys(in, group, "diameter conductivity insulation"))
        return wire;
    wire.radius = wire.outer = read_radius(in, group, UNIT_WIRE);
    wire.conductivity = read_conductivity(in, group, COPPER, heating);
    const setting *insulation = setting_get(group, "insulation");
    if (read_keys(in, insulation, "diameter permittivity loss_tangent")) {
        wire.outer = read_radius(in, insulation, UNIT_METRE);
        wire.insulation = read_dielectric(in, insulation);
        if (wire.outer < wire.radius)
            reader_fail(in, insulation,
                        "the insulation's diameter (%s) is less than the conductor's (%s); give "
                        "the diameter over the insulation, with a unit",
                        si_label(2 * wire.outer, "m").text, si_label(2 * wire.radius, "m").text);
    }
    return wire;
}

static double read_lay(reader *in, const setting *group) {
    const setting *given = setting_get(group, "lay");
    const double lay = read_quantity(in, group, "lay", UNIT_METRE, ANY_SIGN, 0);
    if (given && given->kind == SETTING_NUMBER && fabs(lay) >= 5)
        reader_warn(in, given,
                    "a plain number is in metres; if you meant millimetres, write lay = \"%s mm\"",
                    given->text);
    return lay;
}

static cplx read_centre(reader *in, const setting *group) {
    const setting *list = read_list(in, group, "centre");
    if (list && list->count != 2)
        reader_fail(in, list, "centre needs two lengths; write centre = (\"0.35 mm\", \"0 mm\");");
    if (!list || !reader_ok(in))
        return 0;
    const double x = read_value(in, list->first, UNIT_METRE, ANY_SIGN);
    return CMPLX(x, read_value(in, list->last, UNIT_METRE, ANY_SIGN));
}

static void read_group(construction *built, reader *in, const setting *group, int number,
                       const setting *whole, double heating) {
    if (!read_keys(in, group, "type centre lay angle spacing wire"))
        return;
    const int members = 1 << read_choice(in, group, "type", "wire pair quad", -1),
              first = built->section.count;
    const round_wire wire = read_wire(in,
                                      setting_get(group, "wire") ? setting_get(group, "wire")
                                                                 : read_required(in, whole, "wire"),
                                      heating);
    const double touching = wire.outer * (members == 4 ? 2 * sqrt(2) : 2);
    const double spacing =
        members == 1 ? 0 : read_quantity(in, group, "spacing", UNIT_METRE, POSITIVE, touching);
    if (members > 1 && wire.outer == wire.radius && !setting_get(group, "spacing"))
        reader_fail(in, group,
                    "bare wires cannot touch; give the group a spacing, or the wire an insulation");
    if (first + members > MOST_ROUND_WIRES)
        reader_fail(in, group,
                    "the cable has too many wires; the limit for a geometry is %d, and a binder "
                    "can have more",
                    MOST_ROUND_WIRES);
    const cplx axis = read_centre(in, group),
               arm =
                   spacing / 2 *
                   turn_by(read_quantity(in, group, "angle", UNIT_DEGREE, ANY_SIGN, 0) * PI / 180);
    const double lay = read_lay(in, group);
    if (lay != 0 && fabs(lay) < 2 * (spacing / 2 + wire.outer))
        reader_fail(
            in, setting_get(group, "lay"),
            "a lay of %s is shorter than the group is wide; give the length of one full turn",
            si_label(lay, "m").text);
    const cplx places[] = {1, -1, CMPLX(0, 1), CMPLX(0, -1)};
    for (int i = 0; i < members && reader_ok(in); i++) {
        built->paths[first + i] =
            (wire_path){number, first, members, axis, arm * places[i], lay, NO_ANGLE};
        built->section.wires[built->section.count] = wire;
        built->section.wires[built->section.count++].centre = axis + arm * places[i];
    }
}

static void read_return(cross_section *section, reader *in, const setting *group, double heating) {
    const setting *shield = setting_get(group, "shield"), *ground = setting_get(group, "ground"),
                  *wire = setting_get(group, "reference");
    if (!!shield + !!ground + !!wire != 1)
        reader_fail(in, group,
                    "the cable needs exactly one reference conductor; give shield = { diameter = "
                    "...; }, ground = { distance = ...; } or reference = a wire's number");
    section->returns = shield ? RETURN_SHIELD : ground ? RETURN_GROUND : RETURN_WIRE;
    section->reference = wire ? (int)read_whole(in, wire, 1, section->count) - 1 : section->count;
    if (wire && section->count < 2)
        reader_fail(in, wire, "the reference is the only wire; add another");
    if (read_keys(in, ground, "distance"))
        section->distance = read_quantity(in, ground, "distance", UNIT_METRE, POSITIVE, REQUIRED);
    if (read_keys(in, shield, "diameter conductivity thickness")) {
        section->distance = read_radius(in, shield, UNIT_METRE);
        section->shield_conductivity = read_conductivity(
            in, shield, setting_get(shield, "thickness") ? REQUIRED : INFINITY, heating);
        section->shield_thickness = read_quantity(in, shield, "thickness", UNIT_METRE, POSITIVE,
                                                  shield_is_lossy(section) ? REQUIRED : 0);
    }
}

static double read_small(reader *in, const setting *group, const char *key, unit_kind unit,
                         double most) {
    const double value = read_quantity(in, group, key, unit, NOT_NEGATIVE, 0);
    if (value > most)
        reader_fail(
            in, setting_get(group, key),
            "this imperfection is too large to be treated as a small one; the limit for %s is %s",
            key, unit == UNIT_METRE ? si_label(most, "m").text : "0.1, or \"10 %\"");
    return value;
}

static void read_imperfections(construction *built, reader *in, const setting *group) {
    if (!read_keys(in, group, "position permittivity lay correlation_length"))
        return;
    double thinnest = INFINITY;
    for (int i = 0; i < built->section.count; i++)
        thinnest = fmin(thinnest, built->section.wires[i].outer);
    built->flaws.position = read_small(in, group, "position", UNIT_METRE, thinnest / 10);
    built->flaws.permittivity = read_small(in, group, "permittivity", UNIT_FRACTION, 0.1);
    built->flaws.lay = read_small(in, group, "lay", UNIT_FRACTION, 0.1);
    built->flaws.correlation_length =
        read_quantity(in, group, "correlation_length", UNIT_METRE, POSITIVE, 0.5);
}

void construction_read(construction *built, reader *in, const setting *group) {
    const double celsius = read_quantity(in, group, "temperature", UNIT_CELSIUS, ANY_SIGN, 20),
                 heating = 1 + COPPER_PER_KELVIN * (celsius - 20);
    if (celsius < -200 || celsius > 280)
        reader_fail(in, setting_get(group, "temperature"),
                    "temperature is in °C, from -200 to 280; write \"293 K\" for kelvin");
    const setting *filling = setting_get(group, "filling");
    if (filling && filling->kind == SETTING_GROUP &&
        read_keys(in, filling, "permittivity loss_tangent")) {
        built->section.filling = read_dielectric(in, filling);
    } else {
        built->section.filling =
            (dielectric){read_quantity(in, group, "filling", UNIT_NONE, POSITIVE, 1), 0};
        check_permittivity(in, filling, built->section.filling.permittivity);
    }
    const setting *groups =
        read_required(in, group, "groups") ? read_list(in, group, "groups") : NULL;
    if (groups && !groups->count)
        reader_fail(in, groups,
                    "groups is empty; add one such as { type = \"pair\"; lay = \"20 mm\"; }");
    int number = 0;
    FOR_EACH_ITEM (item, groups) {
        read_group(built, in, item, number++, group, heating);
    }
    built->lay = read_lay(in, group);
    read_return(&built->section, in, group, heating);
    read_imperfections(built, in, setting_get(group, "imperfections"));
    if (reader_ok(in))
        construction_arrange(built, in, groups);
    const double usual[] = {1e-9, 1e-6, 1e-4};
    built->tolerance = read_quantity(in, group, "tolerance", UNIT_NONE, POSITIVE,
                                     usual[built->angles < 2 ? built->angles : 2]);
    if (built->tolerance < 1e-12 || built->tolerance > 1e-2)
        reader_fail(in, setting_get(group, "tolerance"),
                    "tolerance is %g; the limits are 1e-12 and 0.01", built->tolerance);
}
