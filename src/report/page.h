/* The parts that every report page has. */
#pragma once

#include "base/file.h"
#include "base/notes.h"
#include "base/settings/setting.h"
#include "report/plot.h"

/* Where a page's files go. `claim` is asked for each one's name, relative to the folder. A page
 * with no folder goes to *text instead, and holds its plots as scripts, for twl_page_draw. */
typedef struct {
    const char *folder;
    twl_status (*claim)(const char *name, void *context, twl_error *error);
    void *context;
    char **text;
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

/* Writes plots/<name>.gp and .svg, and adds the figure. Frees the script. */
void page_script(page *out, buffer *script, const char *name, const char *caption);

/* The same for a plot, which it frees; an empty one is skipped. */
void page_plot_of(page *out, plot *figure, plotted what, const frequency_axis *axis,
                  const char *caption);
void page_plot(page *out, plot *figure, twl_loss loss, const frequency_axis *axis,
               const char *caption);

/* Adds the SVG as a figure, and writes it as plots/<name>.svg. Frees it. */
void page_drawing(page *out, buffer *svg, const char *name, const char *caption);

void page_warnings(page *out, const note_list *notes);

/* Says so on the page and in the notes, if the plots so far are missing. */
void page_note_missing_plots(page *out, note_list *notes);

/* Writes <name>.html, and frees the page. */
twl_status page_save(page *out, const char *name);

/* Does both for report.html, which ends with the config. */
twl_status page_finish(page *out, const setting *config, note_list *notes);

/* Stored records are searched for these very words: do not change them. */
extern const char missing_plots_note[];
