/* The keys of `model = "geometry"`. */
#include "cable/geometry/construction.h"

#include "base/number.h"
#include "cable/geometry/material_read.h"
#include "cable/geometry/periodic_read.h"

#define COPPER_PER_KELVIN 0.00393 /* of its resistance; aluminium's is nearly the same */
#define ROUNDING 1e-6             /* of a radius: so much overlap is touching */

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

static void read_foil(construction *built, reader *in, const setting *group, int first,
                      double heating) {
    cross_section *section = &built->section;
    if (!read_keys(in, group, "shape conductivity thickness"))
        return;
    if (section->foil_count == MOST_FOILS) {
        reader_fail(in, group, "too many groups have a foil; the limit is %d", MOST_FOILS);
        return;
    }
    const wire_path *path = &built->paths[first];
    built->paths[FIRST_FOIL + section->foil_count] =
        (wire_path){path->group, first, 1, path->axis, 0, 0, NO_ANGLE};
    foil *made = &section->foils[section->foil_count++];
    *made = (foil){.centre = path->axis,
                   .turn = 1,
                   .first = first,
                   .members = path->members,
                   .oval = read_choice(in, group, "shape", "round oval", 1) && path->members > 1};
    for (int i = 0; i < made->members; i++) {
        const round_wire *wire = &section->wires[first + i];
        if (wire->outer < wire->outside * 1.001)
            reader_fail(in, group,
                        "the foil would touch bare wire %d; give that wire an insulation",
                        first + i + 1);
        made->places[i] = path[i].arm;
        made->sizes[i] = wire->outer;
        made->radius = fmax(made->radius, cabs(path[i].arm) + wire->outer);
    }
    made->perimeter = foil_perimeter(made);
    read_sheet(in, group, heating, &made->conductivity, &made->thickness);
    if (made->thickness > made->radius / 4)
        reader_fail(
            in, setting_get(group, "thickness"),
            "a foil is thin, so the limit on its thickness is a quarter of its radius, here %s",
            si_rounded(made->radius / 4, "m").text);
}

/* Without a wire of its own, it is the cable's conductor, bare. */
static void add_drain(construction *built, reader *in, const setting *group, int number,
                      round_wire wire) {
    cross_section *section = &built->section;
    if (setting_get(setting_get(group, "wire"), "insulation"))
        reader_fail(in, group, "a drain is a bare wire; leave its insulation out");
    if (section->drain_count == MOST_DRAINS)
        reader_fail(in, group, "the cable has too many drain wires; the limit is %d", MOST_DRAINS);
    if (!read_keys(in, group, "type centre wire"))
        return;
    wire.outer = wire.radius;
    wire.centre = read_centre(in, group);
    built->paths[FIRST_DRAIN + section->drain_count] =
        (wire_path){number, 0, 1, wire.centre, 0, 0, NO_ANGLE};
    section->drains[section->drain_count++] = wire;
}

/* The least between opposite wires. A quad stays square, so its thickest neighbours touch. */
static double touching_spacing(const round_wire *wires, int members) {
    double size[4];
    for (int i = 0; i < 4; i++)
        size[i] = wire_extent(&wires[i]);
    const double side = members < 4 ? 0 : fmax(size[0], size[1]) + fmax(size[2], size[3]);
    return fmax(side * sqrt(2), fmax(size[0] + size[1], size[2] + size[3]));
}

static void read_group(construction *built, reader *in, const setting *group, int number,
                       const setting *whole, double heating) {
    if (!read_keys(in, group, "type centre lay angle spacing wire wires foil"))
        return;
    const int members = 1 << read_choice(in, group, "type", "wire pair quad drain", -1),
              first = built->section.count;
    const setting *shared =
        setting_get(group, "wire") ? setting_get(group, "wire") : read_required(in, whole, "wire");
    if (members > 4) {
        add_drain(built, in, group, number, read_wire(in, NULL, shared, heating));
        return;
    }
    const setting *each = read_list(in, group, "wires");
    if (each && each->count != (size_t)members)
        reader_fail(
            in, each,
            "wires lists %zu, and the group has %d; write {} for a wire that does not differ",
            each->count, members);
    round_wire wires[4] = {0};
    double thickest = 0;
    bool bare = true;
    for (int i = 0; i < members; i++) {
        wires[i] = read_wire(in, each ? setting_item(each, (size_t)i) : NULL, shared, heating);
        thickest = fmax(thickest, wire_extent(&wires[i]));
        bare &= wires[i].outer <= wires[i].outside;
    }
    const double touching = touching_spacing(wires, members);
    const double spacing =
        members == 1 ? 0 : read_quantity(in, group, "spacing", UNIT_METRE, POSITIVE, touching);
    if (members > 1 && bare && !setting_get(group, "spacing"))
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
    if (lay != 0 && fabs(lay) < 2 * (spacing / 2 + thickest))
        reader_fail(
            in, setting_get(group, "lay"),
            "a lay of %s is shorter than the group is wide; give the length of one full turn",
            si_label(lay, "m").text);
    const cplx places[] = {1, -1, CMPLX(0, 1), CMPLX(0, -1)};
    for (int i = 0; i < members && reader_ok(in); i++) {
        built->paths[first + i] =
            (wire_path){number, first, members, axis, arm * places[i], lay, NO_ANGLE};
        built->section.wires[built->section.count] = wires[i];
        built->section.wires[built->section.count++].centre = axis + arm * places[i];
    }
    read_foil(built, in, setting_get(group, "foil"), first, heating);
}

static void read_return(cross_section *section, reader *in, const setting *group, double heating) {
    const setting *shield = setting_get(group, "shield"), *ground = setting_get(group, "ground"),
                  *wire = setting_get(group, "reference");
    int screened = 0;
    for (int i = 0; i < section->foil_count; i++)
        screened += section->foils[i].members;
    if (!section->count || section->count + section->drain_count > MOST_ROUND_WIRES)
        reader_fail(in, group,
                    "the cable has %d wires besides its drains; it needs one, and the limit is %d "
                    "with them",
                    section->count, MOST_ROUND_WIRES);
    if (wire && has_bonded_parts(section))
        reader_fail(
            in, wire,
            "foils and drains are bonded to a shield or a ground, so no wire can be the reference");
    if (!!shield + !!ground + !!wire > 1 ||
        (!shield && !ground && !wire && screened < section->count))
        reader_fail(in, group,
                    "the cable needs exactly one reference conductor; give shield = { diameter = "
                    "...; }, ground = { distance = ...; } or reference = a wire's number; a foil "
                    "on every group serves too");
    section->returns = shield   ? RETURN_SHIELD
                       : ground ? RETURN_GROUND
                       : wire   ? RETURN_WIRE
                                : RETURN_FOILS;
    section->reference = wire ? (int)read_whole(in, wire, 1, section->count) - 1 : section->count;
    if (wire && section->count < 2)
        reader_fail(in, wire, "the reference is the only wire; add another");
    if (read_keys(in, ground, "distance"))
        section->distance = read_quantity(in, ground, "distance", UNIT_METRE, POSITIVE, REQUIRED);
    if (read_keys(in, shield, "diameter conductivity thickness")) {
        section->distance = read_radius(in, shield, UNIT_METRE);
        read_sheet(in, shield, heating, &section->shield_conductivity, &section->shield_thickness);
    }
}

static void read_jacket(cross_section *section, reader *in, const setting *whole) {
    const setting *group = setting_get(whole, "jacket");
    if (!read_keys(in, group, "diameter inner_diameter permittivity loss_tangent"))
        return;
    const bool solid = !setting_get(group, "inner_diameter");
    const double outer = section->jacket.outer = read_radius(in, group, UNIT_METRE);
    const double inner = section->jacket.inner =
        read_quantity(in, group, "inner_diameter", UNIT_METRE, POSITIVE, 2 * outer) / 2;
    section->jacket.plastic = read_dielectric(in, group);
    if (!solid && inner >= outer)
        reader_fail(in, group, "the jacket's inner_diameter (%s) is not below its diameter (%s)",
                    si_label(2 * inner, "m").text, si_label(2 * outer, "m").text);
    if (solid && (section->foil_count || !jacket_acts(section) || setting_get(whole, "filling")))
        reader_fail(in, group,
                    "a solid jacket fills the space between the wires, where this cable has its "
                    "%s; give the jacket an inner_diameter",
                    section->foil_count    ? "foils"
                    : jacket_acts(section) ? "filling"
                                           : "shield");
    if (solid)
        section->filling = section->jacket.plastic;
    const double shield = section->distance + section->shield_thickness;
    if (!jacket_acts(section) && inner < shield * (1 - ROUNDING))
        reader_fail(in, group,
                    "the jacket (%s to %s) overlaps the shield (%s over its metal); put one inside "
                    "the other",
                    si_label(2 * inner, "m").text, si_label(2 * outer, "m").text,
                    si_label(2 * shield, "m").text);
    if (section->returns == RETURN_GROUND && outer > section->distance * (1 + ROUNDING))
        reader_fail(
            in, group,
            "the jacket overlaps the ground plane, by %s; the ground's distance is from the axis",
            si_label(outer - section->distance, "m").text);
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
    if (!read_keys(in, group, "position permittivity lay correlation_length periodic"))
        return;
    double thinnest = INFINITY;
    for (int i = 0; i < built->section.count; i++)
        thinnest = fmin(thinnest, built->section.wires[i].outer);
    built->flaws.position = read_small(in, group, "position", UNIT_METRE, thinnest / 10);
    built->flaws.permittivity = read_small(in, group, "permittivity", UNIT_FRACTION, 0.1);
    built->flaws.lay = read_small(in, group, "lay", UNIT_FRACTION, 0.1);
    built->flaws.correlation_length =
        read_quantity(in, group, "correlation_length", UNIT_METRE, POSITIVE, 0.5);
    periodic_read(built, in, group);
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
    read_jacket(&built->section, in, group);
    read_imperfections(built, in, setting_get(group, "imperfections"));
    if (reader_ok(in))
        construction_arrange(built, in, groups);
    /* Series converge more slowly where parts touch a wall. */
    const bool walls = has_bonded_parts(&built->section) || jacket_acts(&built->section);
    const double usual[] = {walls ? 1e-6 : 1e-9, 1e-6, 1e-4};
    built->tolerance = read_quantity(in, group, "tolerance", UNIT_NONE, POSITIVE,
                                     usual[built->angles < 2 ? built->angles : 2]);
    if (built->tolerance < 1e-12 || built->tolerance > 1e-2)
        reader_fail(in, setting_get(group, "tolerance"),
                    "tolerance is %g; the limits are 1e-12 and 0.01", built->tolerance);
}
