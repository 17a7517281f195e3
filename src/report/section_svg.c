#include "report/section_svg.h"

#include "base/number.h"

const char *const palette[PALETTE_COLOURS] = {"#0072B2", "#D55E00", "#009E73", "#E69F00",
                                              "#CC79A7", "#56B4E9", "#333333"};

#define SIDE 360.0
#define MARGIN 14.0
#define FOOT 44.0
#define NEAR_ENOUGH 1.8     /* times the wires' reach: a boundary further out is named, not drawn */
#define THINNEST_SHIELD 3.0 /* pixels: thinner metal is drawn this thick */
#define THINNEST_FOIL 1.6

#define COPPER "#f0c9a0"
#define SCREEN "#666666"
#define JACKET "#c3cfdb"
#define FILLING "#f7f1d2"
#define EDGE "stroke=\"#555555\" stroke-width=\"0.6\""

typedef struct {
    cplx middle;
    double scale;
} view;

static cplx on_page(const view *from, cplx point) {
    return conj(point - from->middle) * from->scale + CMPLX(SIDE / 2, SIDE / 2);
}

static void circle(buffer *out, cplx at, double radius, const char *fill, const char *more) {
    buffer_printf(out, "<circle cx=\"%.2f\" cy=\"%.2f\" r=\"%.2f\" fill=\"%s\" %s/>\n", creal(at),
                  cimag(at), radius, fill, more);
}

static void ring(buffer *out, const view *from, const char *part, double inner, double width,
                 const char *colour) {
    const cplx at = on_page(from, 0);
    buffer_printf(out,
                  "<circle class=\"%s\" cx=\"%.2f\" cy=\"%.2f\" r=\"%.2f\" fill=\"none\" "
                  "stroke=\"%s\" stroke-width=\"%.2f\"/>\n",
                  part, creal(at), cimag(at), inner * from->scale + width / 2, colour, width);
}

/* Strands lie in rings of 6 and 12 round a middle one. */
static void draw_metal(buffer *out, const drawn_wire *wire, const view *from, const char *colour) {
    for (int i = 0; i < wire->strands; i++) {
        const cplx spot = !i      ? 0
                          : i < 7 ? 2 * wire->strand_radius * turn_by(i * PI / 3)
                                  : (wire->radius - wire->strand_radius) * turn_by(i * PI / 6);
        circle(out, on_page(from, wire->centre + spot), wire->strand_radius * from->scale, colour,
               EDGE);
    }
}

static void draw_foil(buffer *out, const drawn_foil *foil, const view *from) {
    const double width = fmax(THINNEST_FOIL, foil->thickness * from->scale);
    buffer_puts(out, "<polygon class=\"foil\" points=\"");
    for (int i = 0; i < DRAWN_FOIL_POINTS; i++) {
        const cplx along = foil->outline[(i + 1) % DRAWN_FOIL_POINTS] -
                           foil->outline[(i + DRAWN_FOIL_POINTS - 1) % DRAWN_FOIL_POINTS],
                   outward = along / cabs(along) * CMPLX(0, -1),
                   at = on_page(from,
                                foil->centre + foil->outline[i] + outward * foil->thickness / 2);
        buffer_printf(out, "%s%.2f,%.2f", i ? " " : "", creal(at), cimag(at));
    }
    buffer_printf(out, "\" fill=\"none\" stroke=\"" SCREEN "\" stroke-width=\"%.2f\"/>\n", width);
}

/* A filling ends at the jacket, the shield or the ground, whichever comes first. */
static void draw_plastics(buffer *out, const cable_drawing *drawing, const view *from, bool shown) {
    const double inner = drawing->jacket_inner, outer = drawing->jacket_outer,
                 wall = fmin(outer > 0 ? inner : INFINITY,
                             shown && drawing->shield > 0 ? drawing->shield : INFINITY);
    if (outer > 0 && inner == outer)
        circle(out, on_page(from, 0), outer * from->scale, JACKET, "class=\"jacket\"");
    else if (drawing->filled && isfinite(wall))
        circle(out, on_page(from, 0), wall * from->scale, FILLING, "class=\"filling\"");
    else if (drawing->filled)
        buffer_printf(
            out, "<rect class=\"filling\" width=\"%g\" height=\"%.2f\" fill=\"" FILLING "\"/>\n",
            SIDE, shown && drawing->ground > 0 ? SIDE / 2 + drawing->ground * from->scale : SIDE);
    if (inner < outer)
        ring(out, from, "jacket", inner, (outer - inner) * from->scale, JACKET);
}

/* How far from `middle` the parts go, apart from a shield or ground. */
static double reach_of(const cable_drawing *drawing, cplx middle) {
    double reach = drawing->jacket_outer;
    for (int i = 0; i < drawing->count; i++)
        reach = fmax(reach, cabs(drawing->wires[i].centre - middle) + drawing->wires[i].outer);
    for (int i = 0; i < drawing->drain_count; i++)
        reach = fmax(reach, cabs(drawing->drains[i].centre - middle) + drawing->drains[i].outer);
    for (const drawn_foil *foil = drawing->foils; foil < drawing->foils + drawing->foil_count;
         foil++)
        for (int i = 0; i < DRAWN_FOIL_POINTS; i++)
            reach = fmax(reach, cabs(foil->centre + foil->outline[i] - middle) + foil->thickness);
    return reach;
}

static void draw_wires(buffer *out, const cable_drawing *drawing, const view *from) {
    for (int i = 0; i < drawing->count; i++) {
        const drawn_wire *wire = &drawing->wires[i];
        const cplx at = on_page(from, wire->centre);
        const double size = fmax(7, fmin(18, 1.1 * wire->radius * from->scale));
        circle(out, at, wire->outer * from->scale,
               wire->pair < 0 ? "#999999" : palette[wire->pair % PALETTE_COLOURS],
               "fill-opacity=\"0.55\" " EDGE);
        draw_metal(out, wire, from, drawing->to_scale ? COPPER : "#d6e8f5");
        buffer_printf(out, "<text x=\"%.2f\" y=\"%.2f\" font-size=\"%.1f\">%d</text>\n", creal(at),
                      cimag(at) + 0.35 * size, size, i + 1);
    }
}

static void draw_scale_bar(buffer *out, const view *from) {
    const double bar = pow(10, floor(log10(SIDE / 2 / from->scale))), width = bar * from->scale;
    buffer_printf(out,
                  "<path d=\"M%.2f %gh%.2f\" stroke=\"black\" stroke-width=\"2\"/>\n<text "
                  "x=\"%.2f\" y=\"%g\" text-anchor=\"start\">%s</text>\n",
                  (SIDE - width) / 2, SIDE + 8, width, (SIDE + width) / 2 + 6, SIDE + 12,
                  si_label(bar, "m").text);
}

void section_svg(buffer *out, const cable *of, double position) {
    cable_drawing drawing = {0};
    of->model->draw(of, position, &drawing);
    view from = {0, 1};
    const double boundary = drawing.shield + drawing.ground;
    for (int i = 0; boundary + drawing.jacket_outer == 0 && i < drawing.count; i++)
        from.middle += drawing.wires[i].centre / drawing.count;
    const double reach = reach_of(&drawing, from.middle);
    const bool shown = boundary < NEAR_ENOUGH * reach;
    from.scale = (SIDE / 2 - MARGIN) / fmax(reach, shown ? boundary + drawing.shield_thickness : 0);

    buffer_printf(out,
                  "<svg xmlns=\"http://www.w3.org/2000/svg\" role=\"img\" "
                  "aria-label=\"Cross-section\" width=\"%g\" height=\"%g\" viewBox=\"0 0 %g %g\" "
                  "font-family=\"sans-serif\" font-size=\"12\" text-anchor=\"middle\">\n<rect "
                  "width=\"100%%\" height=\"100%%\" fill=\"white\"/>\n",
                  SIDE, SIDE + FOOT, SIDE, SIDE + FOOT);
    draw_plastics(out, &drawing, &from, shown);
    if (shown && drawing.shield > 0)
        ring(out, &from, "shield", drawing.shield,
             fmax(THINNEST_SHIELD, drawing.shield_thickness * from.scale), SCREEN);
    if (shown && drawing.ground > 0)
        buffer_printf(out, "<path d=\"M0 %.2fH%g\" stroke=\"" SCREEN "\" stroke-width=\"5\"/>\n",
                      SIDE / 2 + drawing.ground * from.scale + 2.5, SIDE);
    draw_wires(out, &drawing, &from);
    for (int i = 0; i < drawing.foil_count; i++)
        draw_foil(out, &drawing.foils[i], &from);
    for (int i = 0; i < drawing.drain_count; i++)
        draw_metal(out, &drawing.drains[i], &from, "#aaaaaa");
    buffer_printf(out, "<text x=\"%g\" y=\"%g\">", SIDE / 2, SIDE + FOOT - 10);
    if (drawing.to_scale)
        buffer_printf(out, "Wires at z = %s", si_label(position, "m").text);
    else
        buffer_puts(out, "Places of the pairs, not to scale");
    if (!shown)
        buffer_printf(
            out, drawing.shield > 0 ? "; shield %s from the axis" : "; ground %s below the axis",
            si_label(boundary, "m").text);
    buffer_puts(out, "</text>\n");
    if (drawing.to_scale)
        draw_scale_bar(out, &from);
    buffer_puts(out, "</svg>\n");
}
