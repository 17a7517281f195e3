#include "report/tdr/tdr_report.h"

#include "base/file.h"
#include "base/number.h"
#include "base/text.h"

twl_status tdr_write_table(const tdr_traces *traces, const char *folder, twl_error *error) {
    output file;
    output_open(&file, "%s/tdr.csv", folder);
    for (size_t i = 0; i < traces->column_count; i++)
        buffer_printf(&file.text, "%s%s", i ? "," : "", traces->columns[i].name);
    for (size_t row = 0; row < traces->grid.rows; row++) {
        for (size_t i = 0; i < traces->column_count; i++) {
            const trace_column *column = &traces->columns[i];
            char field[NUMBER_ROOM + 1] = {i ? ',' : '\n'};
            const double value = column->values[row];
            /* Six decimals would leave weak crosstalk few digits. */
            const size_t length = column->kind >= TRACE_NEXT
                                      ? number_exact(field + 1, round(value * 1e10) / 1e10 + 0.0)
                                      : number_fixed(field + 1, value);
            buffer_add(&file.text, field, length + 1);
        }
        output_drain(&file);
    }
    buffer_putc(&file.text, '\n');
    return output_close(&file, error);
}

void tdr_conditions(buffer *out, const tdr_traces *traces) {
    buffer_printf(out, "A step into the %s end, with a rise time of %s, followed for %s.\n%s\n",
                  traces->from == TWL_FAR ? "far" : "near", si_rounded(traces->grid.rise, "s").text,
                  si_rounded(step_time(&traces->grid, traces->grid.rows - 1), "s").text,
                  traces->basis);
}

int distance_decimals(const tdr_traces *traces) {
    return (int)fmax(0, ceil(1 - log10(traces->grid.rise * USUAL_VELOCITY / 2)));
}

void tdr_summary(buffer *out, const tdr_traces *traces) {
    if (*traces->title) {
        text_add_line(out, traces->title);
        buffer_putc(out, '\n');
    }
    tdr_conditions(out, traces);
    const int decimals = distance_decimals(traces);
    const double unit = pow(10, decimals);
    size_t count = 0;
    for (int pair = 0; pair < traces->pairs; pair++) {
        const event_list *list = &traces->events[pair];
        for (const event *one = list->items; one < list->items + list->count; one++) {
            if (!count++)
                buffer_puts(out, "\nPair     Distance     Echo  Reflection  Likely kind\n");
            buffer_printf(out, "%4d %10.*f m %+8.3f %+11.2f  %s\n", pair + 1, decimals,
                          round(one->distance * unit) / unit + 0.0, one->echo, one->reflection,
                          event_name(one));
        }
        if (list->more)
            buffer_printf(out, "%4d has weaker events besides these %d\n", pair + 1, MOST_EVENTS);
    }
    buffer_puts(out, count ? "\n" : "\nNo events stand out.\n\n");
}
