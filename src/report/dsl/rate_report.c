#include "report/dsl/rate_report.h"

#include "base/text.h"
#include "report/section_svg.h"

enum { LISTED_LINES = 8 };

const char *const direction_titles[DSL_DIRECTIONS] = {"Downstream", "Upstream"};
const char *const condition_titles[DSL_CONDITIONS] = {"alone", "crosstalk", "vectored"};

void rates_csv(buffer *out, int lines, const double *mbps) {
    buffer_puts(out, "pair");
    for (size_t column = 0; column < DSL_RATES; column++)
        buffer_printf(out, ",%s", rate_keys[column]);
    for (int line = 0; line < lines; line++) {
        buffer_printf(out, "\n%d", line + 1);
        for (size_t column = 0; column < DSL_RATES; column++)
            buffer_printf(out, ",%.6f", *mbps++);
    }
    buffer_putc(out, '\n');
}

static json_t *json_of_statistic(const rate_digest *found, int statistic) {
    json_t *columns = json_object();
    for (size_t column = 0; column < DSL_RATES; column++) {
        json_t *lines = json_array();
        for (size_t line = 0; line < (size_t)found->lines; line++)
            json_push(&lines, json_finite(found->mbps[statistic][line * DSL_RATES + column]));
        json_put(&columns, rate_keys[column], lines);
    }
    return columns;
}

json_t *json_of_rates(const rate_digest *found) {
    const dsl_plan *plan = found->plan;
    json_t *root = json_pack("{s:o, s:o, s:s, s:o}", "profile", json_text(plan->title), "source",
                             plan->source ? json_text(plan->source) : json_null(), "vectoring",
                             plan->vectoring == DSL_THP ? "thp" : "linear", "rates",
                             json_of_statistic(found, STATISTIC_MEAN));
    if (found->realisations > 1) {
        json_put(&root, "median", json_of_statistic(found, STATISTIC_MEDIAN));
        json_put(&root, "worst_1pct", json_of_statistic(found, STATISTIC_WORST));
    }
    return root;
}

json_t *json_of_headline_rates(const rate_digest *found) {
    json_t *list = json_array();
    for (size_t i = 0; i < HEADLINE_RATES; i++)
        json_push(&list,
                  json_finite(i < DSL_RATES ? mean_rate(found, STATISTIC_MEAN, i)
                                            : least_rate(found, STATISTIC_WORST, i - DSL_RATES)));
    return list;
}

typedef struct {
    char title[32];
    double mbps[DSL_RATES];
} rate_row;

/* The rows that people read: each of a few lines, or else the mean and the slowest. An ensemble has
 * the mean, and the slowest line's statistics. Returns false after the last. */
static bool shown_row(const rate_digest *found, int index, rate_row *row) {
    static const char *const titles[] = {"mean", "slowest mean", "slowest median",
                                         "slowest worst 1%"};
    const bool ensemble = found->realisations > 1, each = !ensemble && found->lines <= LISTED_LINES;
    if (index >= (each ? found->lines : ensemble ? 4 : 2))
        return false;
    if (each)
        format_text(row->title, sizeof row->title, "pair %d", index + 1);
    else
        format_text(row->title, sizeof row->title, "%s",
                    index && !ensemble ? "slowest" : titles[index]);
    for (size_t column = 0; column < DSL_RATES; column++)
        row->mbps[column] = each ? found->mbps[STATISTIC_MEAN][(size_t)index * DSL_RATES + column]
                            : index ? least_rate(found, STATISTIC_MEAN + index - 1, column)
                                    : mean_rate(found, STATISTIC_MEAN, column);
    return true;
}

static void describe_plan(buffer *out, const dsl_plan *plan) {
    buffer_puts(out, "Line rates in Mbit/s: ");
    text_add_line(out, plan->title);
    buffer_printf(out, ", with %s vectoring",
                  plan->vectoring == DSL_THP ? "Tomlinson-Harashima" : "linear");
}

void rates_text(buffer *out, const rate_digest *found) {
    buffer_putc(out, '\n');
    describe_plan(out, found->plan);
    buffer_printf(out, "\n  %16s", "");
    for (size_t column = 0; column < DSL_RATES; column++)
        buffer_printf(out, " %10s",
                      column % DSL_CONDITIONS ? condition_titles[column % DSL_CONDITIONS]
                      : column                ? "up alone"
                                              : "down alone");
    rate_row row;
    for (int index = 0; shown_row(found, index, &row); index++) {
        buffer_printf(out, "\n  %16s", row.title);
        for (size_t column = 0; column < DSL_RATES; column++)
            buffer_printf(out, " %10.1f", row.mbps[column]);
    }
    buffer_putc(out, '\n');
}

line_style condition_style(size_t condition) {
    return (line_style){palette[condition], condition == DSL_ALONE ? 3 : 1.3, 1, false};
}

/* Broken where the other direction or a notch has the band. */
static void broken_line(const trace *curve, const trace *every_tone, polyline *line) {
    line->count = 0;
    for (size_t bin = 0; bin < TRACE_BINS; bin++) {
        const trace_bin *at = &curve->bins[bin];
        for (int i = 0; at->used && i < 2; i++) {
            const int side = i ^ (at->f[1] < at->f[0]);
            line->f[line->count] = at->f[side];
            line->y[line->count++] = at->y[side];
        }
        if (!at->used && every_tone->bins[bin].used && line->count)
            line->y[line->count++] = NAN;
    }
}

static void add_tone_plot(page *out, const rate_digest *found, size_t direction, bool bits) {
    static const plotted kinds[DSL_DIRECTIONS][2] = {
        {{"snr-down", "SNR", "dB", false, false}, {"bits-down", "Loading", "bits", false, false}},
        {{"snr-up", "SNR", "dB", false, false}, {"bits-up", "Loading", "bits", false, false}}};
    const tone_curves *curves = &found->curves;
    plot figure = {0};
    for (size_t condition = 0; condition < (found->lines > 1 ? DSL_CONDITIONS : 1); condition++) {
        const size_t column = direction * DSL_CONDITIONS + condition;
        polyline line;
        broken_line(&(bits ? curves->bits : curves->snr)[column], &curves->bits[column], &line);
        plot_line(&figure, &line, condition_style(condition), condition_titles[condition]);
    }
    char caption[128];
    format_text(caption, sizeof caption, "%s %s of pair %d%s", direction_titles[direction],
                bits ? "bits per tone" : "SNR", curves->line + 1,
                found->realisations > 1 ? ", in the first realisation" : "");
    page_plot_of(out, &figure, kinds[direction][bits], &found->axis, caption);
}

void page_rates(page *out, const rate_digest *found) {
    page_markup(out, "<h2>DSL rates</h2>\n<p>");
    describe_plan(&out->words, found->plan);
    page_words(out);
    page_markup(out, ".</p>\n<div class=\"tables\"><table><tr><th>");
    for (size_t column = 0; column < DSL_RATES; column++)
        page_markup(out, "<th>%s<br>%s", direction_titles[column / DSL_CONDITIONS],
                    condition_titles[column % DSL_CONDITIONS]);
    rate_row row;
    for (int index = 0; shown_row(found, index, &row); index++) {
        page_markup(out, "\n<tr><td>%s", row.title);
        for (size_t column = 0; column < DSL_RATES; column++)
            page_number(out, "%.1f", row.mbps[column]);
    }
    page_markup(out, "</table></div>\n<p class=\"quiet\">Rates are before coding and framing. SNR "
                     "is no loss: larger is better.");
    if (found->lines > 1)
        page_markup(out, " The plots show the pair that is slowest downstream with crosstalk.");
    if (found->plan->source) {
        page_markup(out, " Source of the profile: ");
        text_add_line(&out->words, found->plan->source);
        page_words(out);
    }
    page_markup(out, "</p>\n<div class=\"plots\">\n");
    for (size_t direction = 0; direction < DSL_DIRECTIONS; direction++) {
        add_tone_plot(out, found, direction, false);
        add_tone_plot(out, found, direction, true);
    }
    page_markup(out, "</div>\n");
}
