/* Plots of loss against frequency, drawn by gnuplot. */
#pragma once

#include "analysis/losses.h"
#include "analysis/trace.h"
#include "base/buffer.h"

/* Zero is an empty plot. */
typedef struct {
    buffer data, curves;
    int count;
    size_t longest_title;
    bool ranged;
    double least, most; /* of what must be in view */
} plot;

typedef struct {
    const char *colour;
    double width;
    int dash;   /* gnuplot's dash type; 1 is solid */
    bool guide; /* it does not widen the view */
} line_style;

/* `title` may be any text; it stays text. */
void plot_line(plot *figure, const polyline *line, line_style style, const char *title);

/* Shades from the least value of either trace to the greatest. */
void plot_band(plot *figure, const trace *one, const trace *other, const char *title);

/* Writes the script, which prints SVG, and frees the plot. The loss axis points down. */
void plot_script(plot *figure, twl_loss loss, const frequency_axis *axis, buffer *script);

/* Runs gnuplot, without a shell, on a script file. Returns false if it is missing or fails. */
bool gnuplot_draw(const char *script_path, buffer *svg);

/* Tries a small plot. */
bool gnuplot_works(void);
