#include "report/station_report.h"

#include "base/number.h"
#include "formats/csv.h"
#include "report/section_svg.h"

void station_csv(output *file, const loop *path, const loop_solution *solution) {
    const size_t width = station_columns(path);
    buffer_puts(&file->text, "frequency_hz");
    for (size_t column = 0; column < width; column++)
        buffer_printf(&file->text, ",%s", station_column_name(path, column).text);
    buffer_putc(&file->text, '\n');
    for (size_t point = 0; point < path->points; point++) {
        csv_row(&file->text, path->frequencies[point], solution->stations + point * width, width);
        output_drain(file);
    }
}

static json_t *json_of_worst(const loop *path, const station_loss *worst) {
    const station_column at = station_column_at(path, worst->column);
    return json_pack("{s:s, s:s, s:s, s:o, s:f, s:I}", "from", path->stations[at.fed]->name, "to",
                     path->stations[at.seen]->name, "column",
                     station_column_name(path, worst->column).text, "loss_db",
                     json_finite(worst->loss), "frequency_hz", worst->frequency, "realisation",
                     (json_int_t)worst->realisation + 1);
}

json_t *json_of_stations(const loop *path, const station_digest *found) {
    json_t *names = json_array();
    for (size_t i = 0; i < path->station_count; i++)
        json_push(&names, json_string(path->stations[i]->name));
    return json_pack("{s:o, s:o}", "names", names, "worst",
                     has_station_pairs(path) ? json_of_worst(path, &found->worst) : json_null());
}

void describe_worst_stations(buffer *out, const loop *path, const station_digest *found,
                             size_t realisations) {
    buffer_printf(out, "the worst pair is %s, with a loss of %.2f dB at %s",
                  station_column_title(path, found->worst.column).text, found->worst.loss + 0.0,
                  si_rounded(found->worst.frequency, "Hz").text);
    if (realisations > 1)
        buffer_printf(out, " in realisation %zu", found->worst.realisation + 1);
}

void plot_stations(plot *figure, const loop *path, const station_digest *found) {
    polyline line;
    trace_line(&found->drawn, &line);
    plot_band(figure, &found->all, &found->all, "all pairs of stations");
    plot_line(figure, &line, (line_style){palette[1], 1.6, 1, false},
              station_column_title(path, found->drawn_column).text);
}
