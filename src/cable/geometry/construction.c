#include "cable/geometry/construction.h"

#include "base/number.h"

#define TOUCHING 1e-6  /* of a radius: so much overlap is rounding */
#define SPARK_GAP 1e-4 /* of a radius: conductors must be further apart */

enum { SEARCH_STEPS_PER_LAY = 360, SEARCH_STEPS = 1000000, BOUNDARY = -1 };

static double turns_per_metre(double lay) {
    return lay == 0 ? 0 : 1 / lay;
}

/* Against the line of centres; 0 if the arm keeps pace with it. */
static double relative_lay(const construction *built, const wire_path *path) {
    if (path->members == 1 || path->lay == built->lay)
        return 0;
    return built->lay == 0 ? path->lay : 1 / (turns_per_metre(path->lay) - 1 / built->lay);
}

cplx construction_centre(const construction *built, int wire, double z) {
    const wire_path *path = &built->paths[wire];
    return path->axis * turn_by(angle_of_lay(built->lay, z)) +
           path->arm * turn_by(angle_of_lay(path->lay, z));
}

void construction_pose(const construction *built, const double *angles, cross_section *section) {
    const cplx whole = built->cable_angle == NO_ANGLE ? 1 : turn_by(angles[built->cable_angle]);
    for (int i = 0; i < section->count; i++) {
        const wire_path *path = &built->paths[i];
        section->wires[i].centre =
            whole *
            (path->axis + path->arm * (path->angle == NO_ANGLE ? 1 : turn_by(angles[path->angle])));
    }
    for (int i = 0; i < section->foil_count; i++) {
        const int angle = built->paths[section->foils[i].first].angle;
        section->foils[i].centre = whole * built->paths[FIRST_FOIL + i].axis;
        section->foils[i].turn = angle == NO_ANGLE ? whole : whole * turn_by(angles[angle]);
    }
    for (int i = 0; i < section->drain_count; i++)
        section->drains[i].centre = whole * built->paths[FIRST_DRAIN + i].axis;
}

double construction_stretch(const construction *built, int wire) {
    const wire_path *path = &built->paths[wire];
    const cplx around = 2 * PI * turns_per_metre(built->lay) * path->axis,
               own = 2 * PI * turns_per_metre(path->lay) * path->arm;
    return sqrt(
        1 + (path->angle == NO_ANGLE ? power_of(around + own) : power_of(around) + power_of(own)));
}

/* A foil counts as its circle, which it sweeps as it turns. */
static round_wire size_of_part(const cross_section *of, int part) {
    if (part == BOUNDARY)
        return (round_wire){0};
    if (part < FIRST_FOIL)
        return of->wires[part];
    if (part >= FIRST_DRAIN)
        return of->drains[part - FIRST_DRAIN];
    const double radius =
        of->foils[part - FIRST_FOIL].radius + of->foils[part - FIRST_FOIL].thickness;
    return (round_wire){.outside = radius, .outer = radius};
}

/* The least distance that keeps a part clear of another, or of the boundary. Bonded ones may touch.
 */
static double needed_room(const cross_section *of, int a, int b) {
    const round_wire one = size_of_part(of, a), other = size_of_part(of, b);
    const bool bonded = a >= FIRST_FOIL && (b == BOUNDARY || b >= FIRST_FOIL);
    return fmax((wire_extent(&one) + wire_extent(&other)) * (1 - TOUCHING),
                bonded ? 0 : (one.outside + other.outside) * (1 + SPARK_GAP));
}

/* The boundary is the first of the jacket, the shield and the ground plane. */
static bool boundary_is_round(const cross_section *of) {
    return jacket_acts(of) || of->returns == RETURN_SHIELD;
}

static double boundary_distance(const cross_section *of) {
    return jacket_acts(of)                ? of->jacket.inner
           : of->returns <= RETURN_GROUND ? of->distance
                                          : INFINITY;
}

static double distance_at(const construction *built, int a, int b, double z) {
    const cplx centre = construction_centre(built, a, z);
    if (b != BOUNDARY)
        return cabs(centre - construction_centre(built, b, z));
    return boundary_distance(&built->section) +
           (boundary_is_round(&built->section) ? -cabs(centre) : cimag(centre));
}

/* The least distance over all values of the angles. Each wire runs round a circle. */
static double least_distance(const construction *built, int a, int b, bool together) {
    const wire_path *one = &built->paths[a], *other = &built->paths[b == BOUNDARY ? a : b];
    const bool turns = relative_lay(built, one) != 0, other_turns = relative_lay(built, other) != 0;
    const cplx middle = one->axis + (turns ? 0 : one->arm);
    const double radius = turns ? cabs(one->arm) : 0,
                 other_radius = other_turns ? cabs(other->arm) : 0;
    if (b == BOUNDARY) {
        const bool any_way = boundary_is_round(&built->section) || built->lay != 0;
        return boundary_distance(&built->section) - radius +
               (any_way ? -cabs(middle) : cimag(middle));
    }
    const double apart = cabs(middle - other->axis - (other_turns ? 0 : other->arm));
    if (turns && together)
        return fabs(apart - cabs(one->arm - other->arm));
    return fmax(0, fmax(apart - radius - other_radius, fabs(radius - other_radius) - apart));
}

static place wire_name(const construction *built, int wire) {
    place name;
    if (wire == BOUNDARY)
        format_text(name.text, sizeof name.text, "the %s",
                    jacket_acts(&built->section)              ? "jacket"
                    : built->section.returns == RETURN_SHIELD ? "shield"
                                                              : "ground plane");
    else if (wire >= FIRST_FOIL)
        format_text(name.text, sizeof name.text,
                    wire < FIRST_DRAIN ? "the circle of the foil of groups.%d"
                                       : "the drain wire (groups.%d)",
                    built->paths[wire].group);
    else
        format_text(name.text, sizeof name.text, "wire %d (groups.%d)", wire + 1,
                    built->paths[wire].group);
    return name;
}

static void refuse_collision(const construction *built, reader *in, const setting *groups, int a,
                             int b) {
    const double fastest =
        fmax(fabs(turns_per_metre(built->lay)),
             fmax(fabs(turns_per_metre(built->paths[a].lay)),
                  fabs(turns_per_metre(built->paths[b == BOUNDARY ? a : b].lay))));
    const double needed = needed_room(&built->section, a, b);
    double nearest = 0, least = distance_at(built, a, b, 0);
    for (int step = 1; fastest > 0 && step < SEARCH_STEPS; step++) {
        const double z = step / (fastest * SEARCH_STEPS_PER_LAY),
                     distance = distance_at(built, a, b, z);
        if (distance < least - TOUCHING * needed) {
            least = distance;
            nearest = z;
        } else if (least < needed) {
            break;
        }
    }
    const setting *at = setting_item(groups, (size_t)built->paths[a].group);
    if (least < needed)
        reader_fail(in, at, "%s %s %s at z = %s, by %s; move the centres, or make more room",
                    wire_name(built, a).text, b == BOUNDARY ? "goes outside" : "overlaps",
                    wire_name(built, b).text, si_label(nearest, "m").text,
                    si_label(needed / (1 - TOUCHING) - least, "m").text);
    else
        reader_fail(in, at,
                    "the path of %s crosses %s, and only the timing of the lays keeps them apart "
                    "(nearest at z = %s); move the centres",
                    wire_name(built, a).text, wire_name(built, b).text,
                    si_label(nearest, "m").text);
}

/* Groups of one lay share an angle, unless their lays wander and they have room to. */
static bool must_turn_together(const construction *built, double lay) {
    for (int a = 0; a < built->section.count; a++)
        for (int b = 0; b < built->paths[a].first; b++)
            if (built->paths[a].lay == lay && built->paths[b].lay == lay &&
                least_distance(built, a, b, false) < needed_room(&built->section, a, b))
                return true;
    return built->flaws.lay == 0;
}

static int add_angle(construction *built, double lay, double own_lay) {
    built->angle_lays[built->angles] = lay;
    built->angle_wander[built->angles] = 2 * PI * fabs(turns_per_metre(own_lay)) * built->flaws.lay;
    return built->angles++;
}

static bool has_part(const cross_section *of, int part) {
    return part < FIRST_FOIL    ? part < of->count
           : part < FIRST_DRAIN ? part - FIRST_FOIL < of->foil_count
                                : part - FIRST_DRAIN < of->drain_count;
}

static int foil_round(const cross_section *of, int part) {
    return part == BOUNDARY || part >= FIRST_FOIL ? -1 : foil_of_wire(of, part);
}

/* A wire in a foil can meet only the others in it. */
static bool find_collision(const construction *built, int *one, int *other) {
    const cross_section *of = &built->section;
    for (int a = 0; a < MOST_PATHS; a++)
        for (int b = BOUNDARY; has_part(of, a) && b < a; b++)
            if (has_part(of, b) && foil_round(of, a) == foil_round(of, b) &&
                least_distance(built, a, b,
                               b != BOUNDARY && built->paths[a].angle == built->paths[b].angle) <
                    needed_room(of, a, b)) {
                *one = a;
                *other = b;
                return true;
            }
    return false;
}

bool construction_fits(const construction *built) {
    int a, b;
    return !find_collision(built, &a, &b);
}

void construction_arrange(construction *built, reader *in, const setting *groups) {
    const int count = built->section.count;
    for (int a = 0; a < count; a++) {
        wire_path *path = &built->paths[a];
        if (relative_lay(built, path) == 0)
            continue;
        const bool shared = must_turn_together(built, path->lay);
        for (int b = 0; b < a && path->angle == NO_ANGLE; b++)
            if (b == path->first || (shared && built->paths[b].lay == path->lay))
                path->angle = built->paths[b].angle;
        if (path->angle == NO_ANGLE)
            path->angle = add_angle(built, relative_lay(built, path), path->lay);
    }
    built->cable_angle = built->section.returns == RETURN_GROUND && built->lay != 0
                             ? add_angle(built, built->lay, 0)
                             : NO_ANGLE;
    int a, b;
    if (find_collision(built, &a, &b))
        refuse_collision(built, in, groups, a, b);
}
