#include "report/page.h"

#include "base/text.h"
#include "config/config_parse.h"
#include "report/markup.h"

#include <string.h>
#include <twistline/result.h>

enum { LONGEST_CONFIG = 60000 }; /* bytes shown; summary.json has it all */

/* A user's text cannot forge these: the page escapes its "<", and a script has the wide form. */
#define SCRIPT_OPENS "<script type=\"text/x-gnuplot\">"
#define SCRIPT_CLOSES "</script>"

const char missing_plots_note[] = "the plots are missing, since gnuplot could not be run; install "
                                  "it (gnuplot-nox), and see plots/*.gp";

static const char style[] =
    "body{font:15px/1.45 "
    "system-ui,sans-serif;color:#1a1a1a;background:#fff;max-width:1240px;margin:1.5em "
    "auto;padding:0 1em}"
    "h1{font-size:1.6em;margin:0;overflow-wrap:anywhere}h2{font-size:1.15em;margin:1.6em 0 "
    ".5em;border-bottom:1px solid #ddd}"
    ".quiet{color:#555;margin:.3em 0}.verdict{font-size:1.15em;font-weight:600;padding:.5em "
    ".8em;margin:1em 0;border-left:6px solid #777;background:#f3f3f3}"
    ".pass{border-color:#0072B2;background:#e6f1f8}.fail{border-color:#D55E00;background:#fbece0}"
    ".warnings{background:#fdf6e3;padding:.5em .8em .5em 2em;overflow-wrap:anywhere}"
    ".tables{display:flex;flex-wrap:wrap;gap:0 3em;align-items:flex-start;overflow-x:auto}"
    "table{border-collapse:collapse;margin:.5em 0;font-variant-numeric:tabular-nums}"
    "th,td{padding:.2em .7em;text-align:right;border-bottom:1px solid "
    "#e5e5e5}th{border-color:#999;vertical-align:bottom}td{white-space:nowrap}"
    ".left{text-align:left;white-space:normal}"
    ".plots{display:grid;grid-template-columns:repeat(auto-fill,minmax(min(100%,480px),1fr));gap:"
    "1em 1.5em}"
    "figure{margin:0;break-inside:avoid}figcaption{font-weight:600}figure>svg{max-width:100%;"
    "height:auto;display:block}"
    "pre{background:#f6f6f6;padding:.8em;overflow:auto;font-size:13px;max-height:40em}";

void page_text(page *out, const char *text) {
    markup_add_text(&out->html, text, SIZE_MAX);
}

void page_words(page *out) {
    page_text(out, buffer_text(&out->words));
    buffer_clear(&out->words);
}

void page_number(page *out, const char *format, double value) {
    page_markup(out, "<td>");
    if (isfinite(value))
        page_markup(out, format, value + 0.0);
    else
        page_markup(out, "%s", isnan(value) ? "–" : value > 0 ? "∞" : "−∞");
}

void page_start(page *out, const destination *to, const char *title, twl_error *error) {
    *out = (page){.to = to, .error = error};
    page_markup(out,
                "<!DOCTYPE html>\n<html lang=\"en\"><meta charset=\"utf-8\"><meta "
                "name=\"viewport\" content=\"width=device-width\">\n"
                "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; "
                "style-src 'unsafe-inline'; img-src data:\">\n"
                "<link rel=\"icon\" href=\"data:,\"><style>%s</style>\n<title>",
                style);
    for (int heading = 0; heading < 2; heading++) {
        page_text(out, *title ? title : "Twistline report");
        page_markup(out, heading ? "</h1>\n" : "</title>\n<h1>");
    }
}

static twl_status save(const page *out, const char *name, const char *extension,
                       const buffer *text) {
    char relative[80];
    format_text(relative, sizeof relative, "%s.%s", name, extension);
    if (text->failed)
        return FAIL_MEMORY(out->error);
    TRY(out->to->claim(relative, out->to->context, out->error));
    output file;
    output_open(&file, "%s/%s", out->to->folder, relative);
    output_write(&file, text->data, text->length);
    return output_close(&file, out->error);
}

static void save_plot_file(page *out, const char *name, const char *extension, const buffer *text) {
    char relative[64];
    format_text(relative, sizeof relative, "plots/%s", name);
    out->html.failed |= text->failed;
    if (out->status == TWL_OK && out->to->folder)
        out->status = save(out, relative, extension, text);
}

/* gnuplot's own titles would show as tooltips, and its ids would repeat from plot to plot. */
static void add_svg(buffer *html, const char *svg) {
    for (const char *at = strstr(svg, "<svg"); at && *at;) {
        const char *end = NULL;
        if (text_after(at, "<title>") && text_after(at + 7, "gnuplot") &&
            (end = strstr(at, "</title>")))
            at = end + 8;
        else if (text_after(at, " id=\"gnuplot") && (end = strchr(at + 5, '"')))
            at = end + 1;
        else
            buffer_putc(html, *at++);
    }
}

static void open_figure(page *out, const char *caption) {
    page_markup(out, "<figure><figcaption>");
    page_text(out, caption);
    page_markup(out, "</figcaption>\n");
}

void page_drawing(page *out, buffer *svg, const char *name, const char *caption) {
    save_plot_file(out, name, "svg", svg);
    open_figure(out, caption);
    add_svg(&out->html, buffer_text(svg));
    page_markup(out, "</figure>\n");
    buffer_free(svg);
}

void page_script(page *out, buffer *script, const char *name, const char *caption) {
    buffer svg = {0};
    save_plot_file(out, name, "gp", script);
    if (!out->to->folder) {
        open_figure(out, caption);
        page_markup(out, SCRIPT_OPENS "%s" SCRIPT_CLOSES "</figure>\n", buffer_text(script));
    } else if (out->status == TWL_OK && !out->without_gnuplot) {
        out->without_gnuplot = !gnuplot_draw(script->data, script->length, &svg);
        if (!out->without_gnuplot)
            page_drawing(out, &svg, name, caption);
    }
    buffer_free(script);
    buffer_free(&svg);
}

twl_status twl_page_draw(const char *undrawn, char **drawn, twl_error *error) {
    buffer html = {0}, svg = {0};
    bool works = true;
    const char *at = undrawn;
    for (const char *start, *end;
         (start = strstr(at, SCRIPT_OPENS)) && (end = strstr(start, SCRIPT_CLOSES));
         at = end + strlen(SCRIPT_CLOSES)) {
        buffer_add(&html, at, (size_t)(start - at));
        start += strlen(SCRIPT_OPENS);
        buffer_clear(&svg);
        works = works && gnuplot_draw(start, (size_t)(end - start), &svg);
        if (works)
            add_svg(&html, buffer_text(&svg));
        else
            buffer_puts(&html, "<p class=\"warnings\">This plot needs gnuplot (gnuplot-nox), which "
                               "could not be run.</p>");
    }
    buffer_puts(&html, at);
    html.failed |= svg.failed;
    buffer_free(&svg);
    return buffer_finish(&html, drawn, error);
}

void page_plot_of(page *out, plot *figure, plotted what, const frequency_axis *axis,
                  const char *caption) {
    buffer script = {0};
    const bool empty = !figure->ranged;
    plot_script(figure, what, axis, &script);
    if (!empty)
        page_script(out, &script, what.key, caption);
    buffer_free(&script);
}

void page_plot(page *out, plot *figure, twl_loss loss, const frequency_axis *axis,
               const char *caption) {
    page_plot_of(out, figure, plotted_loss(loss), axis, caption);
}

void page_warnings(page *out, const note_list *notes) {
    for (size_t i = 0; i < notes->count; i++) {
        page_markup(out, "%s<li>", i ? "" : "<ul class=\"warnings\">");
        page_text(out, notes->items[i]);
        page_markup(out, "%s\n", i + 1 < notes->count ? "" : "</ul>");
    }
}

void page_note_missing_plots(page *out, note_list *notes) {
    if (!out->without_gnuplot)
        return;
    notes_add(notes, "%s", missing_plots_note);
    page_markup(out, "<p class=\"warnings\">Note: %s.</p>\n", missing_plots_note);
}

twl_status page_save(page *out, const char *name) {
    out->html.failed |= out->words.failed;
    if (out->status == TWL_OK)
        out->status = out->to->folder ? save(out, name, "html", &out->html)
                                      : buffer_finish(&out->html, out->to->text, out->error);
    buffer_free(&out->html);
    buffer_free(&out->words);
    return out->status;
}

twl_status page_finish(page *out, const setting *config, note_list *notes) {
    page_note_missing_plots(out, notes);
    buffer text = {0};
    config_print(&text, config);
    page_markup(out, "<h2>The config, as resolved</h2>\n<pre>");
    for (char *line = text.data, *end; line && (end = strchr(line, '\n')); line = end + 1) {
        *end = '\0';
        page_text(out, line - text.data < LONGEST_CONFIG ? line : "# … summary.json has the rest");
        page_markup(out, "\n");
        if (line - text.data >= LONGEST_CONFIG)
            break;
    }
    page_markup(out,
                "</pre>\n<p class=\"quiet\">Twistline %s. All figures in dB are losses: larger is "
                "weaker, and plots point the loss axis down.</p>\n</html>\n",
                TWL_VERSION);
    out->html.failed |= text.failed;
    buffer_free(&text);
    return page_save(out, "report");
}
