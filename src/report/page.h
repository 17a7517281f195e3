/* The parts that every report page has. */
#pragma once

#include "base/file.h"
#include "base/notes.h"
#include "base/settings/setting.h"
#include "report/plot.h"

/* Where a page's files go. `claim` is asked for each one's name, relative to the folder. */
typedef struct {
    const char *folder;
    twl_status (*claim)(const char *name, void *context, twl_error *error);
    void *context;
} destination;

/* The first failure sticks, and page_finish returns it. */
typedef struct {
    buffer html;
    buffer words; /* plain text on its way into the page */
    const destination *to;
    twl_status status;
    twl_error *error;
    bool without_gnuplot;
} page;

void page_start(page *out, const destination *to, const char *title, twl_error *error);

/* Adds markup as it is, text escaped, or the text in `words` escaped and then cleared. */
#define page_markup(out, ...) buffer_printf(&(out)->html, __VA_ARGS__)
void page_text(page *out, const char *text);
void page_words(page *out);

/* A table cell with a number, or a dash for NaN. */
void page_number(page *out, const char *format, double value);

/* Writes plots/<key>.gp and .svg, and adds the figure. Frees the plot; an empty one is skipped. */
void page_plot_of(page *out, plot *figure, plotted what, const frequency_axis *axis,
                  const char *caption);
void page_plot(page *out, plot *figure, twl_loss loss, const frequency_axis *axis,
               const char *caption);

/* Adds the SVG as a figure, and writes it as plots/<name>.svg. Frees it. */
void page_drawing(page *out, buffer *svg, const char *name, const char *caption);

void page_warnings(page *out, const note_list *notes);

/* Ends with the config, writes report.html, and adds a note if the plots are missing. */
twl_status page_finish(page *out, const setting *config, note_list *notes);

/* Stored records are searched for these very words: do not change them. */
extern const char missing_plots_note[];
