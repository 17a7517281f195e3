#include "report/section_svg.h"

#include "base/number.h"

const char *const palette[PALETTE_COLOURS] = {"#0072B2", "#D55E00", "#009E73", "#E69F00",
                                              "#CC79A7", "#56B4E9", "#333333"};

#define SIDE 360.0
#define MARGIN 14.0
#define FOOT 44.0
#define NEAR_ENOUGH 1.8 /* times the wires' reach: a boundary further out is named, not drawn */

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

static void draw_wires(buffer *out, const cable_drawing *drawing, const view *from) {
    for (int i = 0; i < drawing->count; i++) {
        const drawn_wire *wire = &drawing->wires[i];
        const cplx at = on_page(from, wire->centre);
        const double size = fmax(7, fmin(18, 1.1 * wire->radius * from->scale));
        circle(out, at, wire->outer * from->scale,
               wire->pair < 0 ? "#999999" : palette[wire->pair % PALETTE_COLOURS],
               "fill-opacity=\"0.55\" stroke=\"#555555\" stroke-width=\"0.6\"");
        circle(out, at, wire->radius * from->scale, drawing->to_scale ? "#f0c9a0" : "#d6e8f5",
               "stroke=\"#555555\" stroke-width=\"0.6\"");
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
    for (int i = 0; boundary == 0 && i < drawing.count; i++)
        from.middle += drawing.wires[i].centre / drawing.count;
    double reach = 0;
    for (int i = 0; i < drawing.count; i++)
        reach = fmax(reach, cabs(drawing.wires[i].centre - from.middle) + drawing.wires[i].outer);
    const bool shown = boundary < NEAR_ENOUGH * reach;
    from.scale = (SIDE / 2 - MARGIN) / fmax(reach, shown ? boundary : 0);

    buffer_printf(out,
                  "<svg xmlns=\"http://www.w3.org/2000/svg\" role=\"img\" "
                  "aria-label=\"Cross-section\" width=\"%g\" height=\"%g\" viewBox=\"0 0 %g %g\" "
                  "font-family=\"sans-serif\" font-size=\"12\" text-anchor=\"middle\">\n<rect "
                  "width=\"100%%\" height=\"100%%\" fill=\"white\"/>\n",
                  SIDE, SIDE + FOOT, SIDE, SIDE + FOOT);
    if (shown && drawing.shield > 0)
        circle(out, on_page(&from, 0), drawing.shield * from.scale + 2.5, "none",
               "stroke=\"#777777\" stroke-width=\"5\"");
    if (shown && drawing.ground > 0)
        buffer_printf(out, "<path d=\"M0 %.2fH%g\" stroke=\"#777777\" stroke-width=\"5\"/>\n",
                      SIDE / 2 + drawing.ground * from.scale + 2.5, SIDE);
    draw_wires(out, &drawing, &from);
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
