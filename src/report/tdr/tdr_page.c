/* The page of step responses: the events, and a plot for each kind of trace. */
#include "report/tdr/tdr_report.h"

#include "report/page.h"

enum { PLOT_BINS = 500, MOST_CURVES = 8 };

#define HIGHEST_VIEW 4.0 /* times the reference; an open leaves the plot */

typedef struct {
    const char *name, *caption, *label;
    trace_kind kind;
    int axis;
    double factor;
} trace_plot;

static const trace_plot plots[] = {
    {"tdr-distance", "Impedance against distance", "Impedance (Ω)", TRACE_IMPEDANCE,
     DISTANCE_COLUMN, 1},
    {"tdr-time", "Impedance against time", "Impedance (Ω)", TRACE_IMPEDANCE, TIME_COLUMN, 1},
    {"tdr-step", "The transmitted step", "Share of the step", TRACE_STEP, TIME_COLUMN, 1},
    {"tdr-next", "NEXT against time", "% of the step", TRACE_NEXT, TIME_COLUMN, 100},
    {"tdr-fext", "FEXT against time", "% of the step", TRACE_FEXT, TIME_COLUMN, 100}};

static const char *const colours[MOST_CURVES] = {"#0072B2", "#D55E00", "#009E73", "#CC79A7",
                                                 "#E69F00", "#56B4E9", "#000000", "#888888"};

/* To a little past the last event or the other end. The table has the rest. */
static size_t rows_in_view(const tdr_traces *traces) {
    const step_grid *grid = &traces->grid;
    double last = traces->round_trip;
    for (int pair = 0; pair < traces->pairs; pair++)
        if (traces->events[pair].count)
            last = fmax(last, traces->events[pair].items[traces->events[pair].count - 1].time);
    const double rows = (1.25 * last + 10 * grid->rise) / grid->period * (double)grid->size;
    return last > grid->rise ? min_size(grid->rows, grid->lead + (size_t)rows) : grid->rows;
}

/* Every pair's own traces as far as the colours go, or the strongest crosstalk. Returns how many
 * there are to choose from. */
static size_t choose_curves(const tdr_traces *traces, trace_kind kind, size_t rows,
                            const trace_column **chosen) {
    double peaks[MOST_CURVES];
    size_t count = 0;
    for (size_t i = 0; i < traces->column_count; i++) {
        const trace_column *column = &traces->columns[i];
        if (column->kind != kind || (kind == TRACE_NEXT && column->victim < column->disturber))
            continue;
        double peak = 0;
        for (size_t row = 0; kind >= TRACE_NEXT && row < rows; row++)
            peak = fmax(peak, fabs(column->values[row]));
        size_t at = min_size(count++, MOST_CURVES);
        for (; at && peaks[at - 1] < peak; at--)
            if (at < MOST_CURVES) {
                peaks[at] = peaks[at - 1];
                chosen[at] = chosen[at - 1];
            }
        if (at < MOST_CURVES) {
            peaks[at] = peak;
            chosen[at] = column;
        }
    }
    return count;
}

/* Each bin gives its least and its greatest value, so that no spike is lost. Returns the greatest.
 */
static double add_curve(buffer *script, const tdr_traces *traces, const trace_plot *what,
                        const trace_column *column, size_t rows) {
    const double *y = column->values;
    const size_t width = divide_up(rows, PLOT_BINS);
    double greatest = -INFINITY;
    for (size_t start = 0; start < rows; start += width) {
        size_t least = start, most = start;
        for (size_t row = start; row < min_size(rows, start + width); row++) {
            least = y[row] < y[least] ? row : least;
            most = y[row] > y[most] ? row : most;
        }
        greatest = fmax(greatest, y[most]);
        for (int second = 0; second <= (least != most); second++) {
            const size_t row = second ? max_size(least, most) : min_size(least, most);
            const double time = step_time(&traces->grid, row);
            buffer_printf(script, "%.7g %.6g\n",
                          what->axis == TIME_COLUMN
                              ? 1e9 * time
                              : scale_at(&traces->scales[column->victim], time).distance,
                          what->factor * y[row]);
        }
    }
    return greatest;
}

static void write_script(buffer *script, const tdr_traces *traces, const trace_plot *what,
                         const trace_column *const *curves, size_t count, size_t rows) {
    buffer_printf(script,
                  "# Prints SVG: gnuplot %s.gp > %s.svg\nset encoding utf8\nset terminal svg size "
                  "600,%zu dynamic noenhanced font 'sans-serif,13' background 'white'\n"
                  "set grid lt 1 lc '#d9d9d9'\nset border lc '#666666'\n"
                  "set tics textcolor 'black' scale 0.6\nset autoscale xfix\nset rmargin 3\n"
                  "set key below maxrows %zu reverse Left samplen 2.5 height 0.5\n"
                  "set xlabel '%s' offset 0,0.8\nset ylabel '%s'\n",
                  what->name, what->name, 370 + 20 * divide_up(count, 4), divide_up(count, 4),
                  what->axis == TIME_COLUMN ? "Time (ns)" : "Distance (m)", what->label);
    double greatest = 0;
    for (size_t i = 0; i < count; i++) {
        buffer_printf(script, "$curve%zu << EOD\n", i + 1);
        greatest = fmax(greatest, add_curve(script, traces, what, curves[i], rows));
        buffer_puts(script, "EOD\n");
    }
    const double reference = curves[0]->values[0];
    if (what->kind == TRACE_IMPEDANCE && greatest > HIGHEST_VIEW * reference)
        buffer_printf(script, "set yrange [0:%.3g]\n", HIGHEST_VIEW * reference);
    else if (what->kind == TRACE_IMPEDANCE)
        buffer_printf(script, "set offsets 0, 0, %.3g, %.3g\n", reference / 100, reference / 100);
    for (size_t i = 0; i < count; i++) {
        buffer_printf(script, "%s$curve%zu with lines lc '%s' lw 1.5 title ",
                      i ? ", \\\n     " : "plot ", i + 1, colours[i]);
        if (what->kind >= TRACE_NEXT)
            buffer_printf(script, "'%d from %d'", curves[i]->victim + 1, curves[i]->disturber + 1);
        else
            buffer_printf(script, "'Pair %d'", curves[i]->victim + 1);
    }
    buffer_putc(script, '\n');
}

static void add_plot(page *out, const tdr_traces *traces, const trace_plot *what) {
    const trace_column *curves[MOST_CURVES];
    const size_t rows = rows_in_view(traces),
                 count = choose_curves(traces, what->kind, rows, curves);
    if (!count || out->status != TWL_OK)
        return;
    buffer script = {0};
    write_script(&script, traces, what, curves, min_size(count, MOST_CURVES), rows);
    char caption[96];
    format_text(caption, sizeof caption, count <= MOST_CURVES ? "%s" : "%s: the %s %d of %zu",
                what->caption, what->kind >= TRACE_NEXT ? "strongest" : "first", MOST_CURVES,
                count);
    page_script(out, &script, what->name, caption);
}

static void add_events(page *out, const tdr_traces *traces) {
    const int decimals = distance_decimals(traces);
    const double unit = pow(10, decimals);
    size_t count = 0;
    page_markup(out, "<h2>Events</h2>\n");
    for (int pair = 0; pair < traces->pairs; pair++) {
        const event_list *list = &traces->events[pair];
        for (const event *one = list->items; one < list->items + list->count; one++) {
            if (!count++)
                page_markup(out, "<div class=\"tables\"><table><tr><th>Pair<th>Distance (m)<th>Echo"
                                 "<th>Reflection<th class=\"left\">Likely kind\n");
            page_markup(out, "<tr><td>%d<td>%.*f<td>%+.3f<td>%+.2f<td class=\"left\">%s\n",
                        pair + 1, decimals, round(one->distance * unit) / unit + 0.0, one->echo,
                        one->reflection, event_name(one));
        }
        if (list->more)
            page_markup(out, "<tr><td>%d<td colspan=\"4\" class=\"left\">and weaker ones\n",
                        pair + 1);
    }
    page_markup(out, "%s\n",
                count
                    ? "</table></div>\n<p class=\"quiet\">The echo is the step in the reflected "
                      "wave. The reflection is that at the place itself, with the loss on the way "
                      "taken out where it is known.</p>"
                    : "<p>No events stand out.</p>");
}

/* These names belong to no other command. */
static twl_status claim_freely(const char *name, void *context, twl_error *error) {
    (void)name;
    (void)context;
    (void)error;
    return TWL_OK;
}

static twl_status make_page(const tdr_traces *traces, const destination *to, note_list *notes,
                            twl_error *error) {
    page out;
    page_start(&out, to, traces->title, error);
    page_markup(&out, "<p class=\"quiet\">");
    tdr_conditions(&out.words, traces);
    page_words(&out);
    page_markup(&out, "</p>\n");
    page_warnings(&out, &traces->notes);
    page_markup(&out, "<h2>Traces</h2>\n<div class=\"plots\">\n");
    for (size_t i = 0; i < COUNT_OF(plots); i++)
        add_plot(&out, traces, &plots[i]);
    page_markup(&out, "</div>\n");
    page_note_missing_plots(&out, notes);
    add_events(&out, traces);
    page_markup(&out, "<p class=\"quiet\">Twistline %s.%s</p>\n</html>\n", TWL_VERSION,
                to->folder ? " tdr.csv has every trace in full." : "");
    return page_save(&out, "tdr");
}

twl_status tdr_write_page(tdr_traces *traces, const char *folder, twl_error *error) {
    buffer inner = {0};
    buffer_printf(&inner, "%s/plots", folder);
    const twl_status status = inner.failed ? FAIL_MEMORY(error) : make_folders(inner.data, error);
    buffer_free(&inner);
    TRY(status);
    return make_page(traces, &(destination){.folder = folder, .claim = claim_freely},
                     &traces->notes, error);
}

twl_status tdr_page_text(const tdr_traces *traces, char **text, twl_error *error) {
    return make_page(traces, &(destination){.text = text}, NULL, error);
}
