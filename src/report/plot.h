/* Plots against frequency or length, drawn by gnuplot. */
#pragma once

#include "analysis/losses.h"
#include "analysis/trace.h"
#include "base/buffer.h"

/* Zero is an empty plot. */
typedef struct {
    buffer data, curves;
    int count;
    size_t longest_title;
    bool of_length; /* the lines and the axis are in metres; set it before the first line */
    bool ranged;
    double least, most; /* of what must be in view */
} plot;

typedef struct {
    const char *colour;
    double width;
    int dash;   /* gnuplot's dash type; 1 is solid */
    bool guide; /* it does not widen the view */
} line_style;

/* `title` may be any text; it stays text. A NaN breaks the line. */
void plot_line(plot *figure, const polyline *line, line_style style, const char *title);

/* Shades from the least value of either trace to the greatest. */
void plot_band(plot *figure, const trace *one, const trace *other, const char *title);

/* What a plot shows on its vertical axis. */
typedef struct {
    const char *key, *title, *unit; /* the key names its files */
    bool downwards;
    bool has_nulls; /* which may leave the plot */
} plotted;

plotted plotted_loss(twl_loss loss);

/* Writes the script, which prints SVG, and frees the plot. */
void plot_script(plot *figure, plotted what, const frequency_axis *axis, buffer *script);

/* Runs gnuplot, without a shell, on a script. Returns false if it is missing or fails. */
bool gnuplot_draw(const char *script, size_t length, buffer *svg);

/* Tries a small plot. */
bool gnuplot_works(void);
