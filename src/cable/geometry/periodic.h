/* Defects that repeat along a cable, such as an extruder's surge leaves in every wire. */
#pragma once

#include "cable/geometry/construction.h"

/* Whether any defect is of this kind. */
static inline bool has_periodic(const construction *built, int kind) {
    return built->flaws.peaks[kind] > 0;
}

/* Settles what must give way to the thickest wires. Call after construction_arrange. */
void periodic_make_room(construction *built);

/* The cable where each kind has changed by that fraction. */
void periodic_change(const construction *built, const double *changes, construction *changed);

/* Each kind's change over a span: its mean, and its tilt as cable.h defines it. */
void periodic_moments(const construction *built, span over, double *levels, double *tilts);
