/* What a drawing of a geometry shows: its parts as a fixed observer sees them, without flaws. */
#include "cable/geometry/geometry.h"

_Static_assert((int)MOST_FOILS <= (int)MOST_DRAWN_FOILS &&
                   (int)MOST_DRAINS <= (int)MOST_DRAWN_DRAINS,
               "a drawing holds every part");

static drawn_wire draw_wire(const round_wire *wire, cplx centre) {
    return (drawn_wire){centre, wire->outside, wire->outer, -1, wire->strands, wire->strand_radius};
}

static void draw_foil(const construction *built, int index, double position, drawn_foil *out) {
    const foil *screen = &built->section.foils[index];
    const cplx turn = turn_by(angle_of_lay(built->paths[screen->first].lay, position));
    out->centre = construction_centre(built, FIRST_FOIL + index, position);
    out->thickness = screen->thickness;
    foil_outline(screen, DRAWN_FOIL_POINTS, out->outline);
    for (int i = 0; i < DRAWN_FOIL_POINTS; i++)
        out->outline[i] *= turn;
}

void geometry_draw(const cable *self, double position, cable_drawing *out) {
    const construction *built = &((const geometry *)self->data)->built;
    const cross_section *section = &built->section;
    out->count = section->count;
    out->foil_count = section->foil_count;
    out->drain_count = section->drain_count;
    out->to_scale = true;
    out->shield = section->returns == RETURN_SHIELD ? section->distance : 0;
    out->shield_thickness = section->shield_thickness;
    out->ground = section->returns == RETURN_GROUND ? section->distance : 0;
    out->jacket_inner = section->jacket.inner;
    out->jacket_outer = section->jacket.outer;
    out->filled = section->filling.permittivity > 1;
    for (int i = 0; i < section->count; i++)
        out->wires[i] = draw_wire(&section->wires[i], construction_centre(built, i, position));
    for (int i = 0; i < section->drain_count; i++)
        out->drains[i] =
            draw_wire(&section->drains[i], construction_centre(built, FIRST_DRAIN + i, position));
    for (int i = 0; i < section->foil_count; i++)
        draw_foil(built, i, position, &out->foils[i]);
    for (int i = 0; self->layout.wires && i < 2 * self->layout.pairs; i++)
        out->wires[wire_of_conductor(built, self->layout.order[i])].pair = i / 2;
}
