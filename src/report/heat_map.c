#include "report/heat_map.h"

#include "base/maths.h"

enum { LEFT = 50, TOP = 44, SIDE = 400, SHADES = 24, MOST_WITH_TIPS = 32 };

#define WIDEST_RANGE 60.0 /* dB */

/* From pale to dark, so that it reads in grey and to colour-blind eyes. */
static unsigned shade(double strength) {
    static const double stops[4][3] = {
        {255, 250, 215}, {125, 200, 185}, {35, 120, 180}, {10, 30, 90}};
    const double position = 3 * fmin(0.9999, fmax(0, strength));
    const double *from = stops[(int)position], *to = stops[(int)position + 1];
    unsigned colour = 0;
    for (int part = 0; part < 3; part++)
        colour = colour << 8 |
                 (unsigned)(from[part] + (position - floor(position)) * (to[part] - from[part]));
    return colour;
}

static void add_labels(buffer *out, int pairs, double cell) {
    const int every = pairs <= 12 ? 1 : pairs <= 60 ? 5 : 10;
    for (int pair = 1; pair <= pairs; pair++)
        if (pair == 1 || pair % every == 0)
            buffer_printf(
                out, "<text x=\"%.1f\" y=\"%d\">%d</text><text x=\"%d\" y=\"%.1f\">%d</text>\n",
                LEFT + (pair - 0.5) * cell, TOP - 6, pair, LEFT - 12, TOP + (pair - 0.5) * cell + 4,
                pair);
    buffer_printf(out,
                  "<text x=\"%d\" y=\"16\">Disturber</text><text transform=\"translate(14 %d) "
                  "rotate(-90)\">Victim</text>\n",
                  LEFT + SIDE / 2, TOP + SIDE / 2);
}

static void add_key(buffer *out, double least, double most) {
    const double height = (double)SIDE / SHADES;
    for (int i = 0; i < SHADES; i++)
        buffer_printf(
            out, "<rect x=\"%d\" y=\"%.1f\" width=\"16\" height=\"%.1f\" fill=\"#%06x\"/>\n",
            LEFT + SIDE + 16, TOP + i * height, height + 0.5, shade(1 - (i + 0.5) / SHADES));
    for (int i = 0; i <= 4; i++)
        buffer_printf(out, "<text x=\"%d\" y=\"%d\" text-anchor=\"start\">%.0f dB</text>\n",
                      LEFT + SIDE + 38, TOP + i * SIDE / 4 + 4, least + (most - least) * i / 4);
}

void heat_map_svg(buffer *out, int pairs, const double *powers, double scale) {
    double least = INFINITY, most = -INFINITY;
    for (int i = 0; i < pairs * (pairs - 1); i++) {
        least = fmin(least, -10 * log10(powers[i] / scale));
        most = fmax(most, -10 * log10(powers[i] / scale));
    }
    least = isfinite(least) ? floor(least) : 0;
    most = least + 4 * ceil(fmin(fmax(most - least, 4), WIDEST_RANGE) / 4);
    const double cell = (double)SIDE / pairs;
    buffer_printf(
        out,
        "<svg xmlns=\"http://www.w3.org/2000/svg\" role=\"img\" aria-label=\"Heat map\" "
        "width=\"550\" height=\"460\" viewBox=\"0 0 550 460\" font-family=\"sans-serif\" "
        "font-size=\"13\" text-anchor=\"middle\" shape-rendering=\"crispEdges\">\n<rect "
        "width=\"550\" height=\"460\" fill=\"white\"/>\n"
        "<g transform=\"translate(%d %d) scale(%g)\"><path d=\"M0 0h%dv%dH0\" fill=\"#ddd\"/>\n",
        LEFT, TOP, cell, pairs, pairs);
    for (int victim = 0; victim < pairs; victim++)
        for (int disturber = 0; disturber < pairs; disturber++) {
            if (victim == disturber)
                continue;
            const double loss = -10 * log10(*powers++ / scale);
            buffer_printf(out, "<path d=\"M%d %dh1v1h-1\" fill=\"#%06x\"", disturber, victim,
                          shade((most - loss) / (most - least)));
            if (pairs <= MOST_WITH_TIPS)
                buffer_printf(out, "><title>%d from %d: %.1f dB</title></path>\n", victim + 1,
                              disturber + 1, loss);
            else
                buffer_puts(out, "/>\n");
        }
    buffer_puts(out, "</g>\n");
    add_labels(out, pairs, cell);
    add_key(out, least, most);
    buffer_puts(out, "</svg>\n");
}
