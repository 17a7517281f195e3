/* A cable as it is built: which wires turn about what, and how fast.
 *
 * Its cross-section depends on position only through a few angles: one for each set of groups that
 * turn together, measured against the line of centres, and one for the cable's own lay if there is
 * a ground plane to turn against. */
#pragma once

#include "cable/cable.h"
#include "field/cross_section.h"

enum { MOST_ANGLES = MOST_ROUND_WIRES / 2 + 1, NO_ANGLE = -1 };

/* Foils and drains have paths too, after the wires'. */
enum {
    FIRST_FOIL = MOST_ROUND_WIRES,
    FIRST_DRAIN = FIRST_FOIL + MOST_FOILS,
    MOST_PATHS = FIRST_DRAIN + MOST_DRAINS
};

typedef struct {
    int group, first, members; /* its group: the number, the first wire and the count of wires */
    cplx axis;                 /* the group's centre */
    cplx arm;                  /* from there to the wire, at z = 0 */
    double lay;                /* the group's; 0 if it is straight */
    int angle;                 /* which angle turns the arm, or NO_ANGLE */
} wire_path;

enum { PERIODIC_DIAMETER, PERIODIC_PERMITTIVITY, PERIODIC_KINDS, MOST_PERIODIC = 16 };

typedef struct {
    double period;
    double changes[PERIODIC_KINDS]; /* fractions, at z = 0 */
} periodic_defect;

/* What grows with thicker wires: their own groups; the groups' places and a jacket round them as
 * well; or the shield or ground too. */
enum { SWELL_GROUPS, SWELL_CORE, SWELL_ALL };

typedef struct {
    double position;     /* m, in each direction */
    double permittivity; /* these two are fractions */
    double lay;
    double correlation_length;
    int periodic_count, swelling;
    periodic_defect periodic[MOST_PERIODIC];
    double peaks[PERIODIC_KINDS];  /* of all of those together */
    bool pushed[MOST_ROUND_WIRES]; /* outward, by the thicker wires of its group */
} imperfections;

typedef struct {
    cross_section section; /* at z = 0 */
    wire_path paths[MOST_PATHS];
    double lay; /* the cable's; 0 if it is straight */
    int angles, cable_angle;
    double angle_lays[MOST_ANGLES];
    double angle_wander[MOST_ANGLES]; /* the deviation of its rate, in radians per metre */
    imperfections flaws;
    double tolerance;
} construction;

void construction_read(construction *built, reader *in, const setting *group);

/* Groups the wires under angles, and refuses parts that collide anywhere along the cable. */
void construction_arrange(construction *built, reader *in, const setting *groups);

/* Whether no parts of an arranged cable collide. */
bool construction_fits(const construction *built);

/* Moves the parts of `section` to where these angles put them. */
void construction_pose(const construction *built, const double *angles, cross_section *section);

/* Where a wire, foil or drain is at z, as a fixed observer sees it, without imperfections. */
cplx construction_centre(const construction *built, int wire, double z);

/* A wire's length for each metre of cable. */
double construction_stretch(const construction *built, int wire);

static inline bool is_insulated(const round_wire *wire) {
    return wire->outer > wire->outside;
}

static inline double angle_of_lay(double lay, double z) {
    return lay == 0 ? 0 : 2 * PI * (fmod(z, lay) / lay);
}

/* The matrices leave a return wire out. */
static inline int wire_of_conductor(const construction *built, int conductor) {
    return conductor + (conductor >= built->section.reference);
}
