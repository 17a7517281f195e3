#include "batch/batch_summary.h"

#include "base/number.h"
#include "base/text.h"
#include "batch/batch_page.h"
#include "batch/dsl/batch_rates.h"
#include "batch/record.h"
#include "formats/csv.h"
#include "report/summary.h"

#include <stdlib.h>
#include <string.h>

enum { PRINTED_CASES = 20, PRINTED_LAWS = 8 };

static bool scenario_said(const twl_scenario *scenario, const char *note) {
    for (size_t i = 0; i < scenario->notes.count; i++)
        if (strcmp(scenario->notes.items[i], note) == 0)
            return true;
    return false;
}

static void count_record(overview *all, size_t index, const json_t *record) {
    const char *status = record_text(record, "status", all->of->options.shards ? "" : "failed");
    const bool incomplete = strcmp(status, "incomplete") == 0;
    all->incomplete += incomplete;
    all->outcome->beyond_limits += incomplete || strcmp(status, "beyond-limits") == 0;
    if (strcmp(status, "failed") == 0) {
        all->outcome->unfinished++;
        notes_add(&all->outcome->notes, "case %zu failed: %s", index + 1,
                  record_text(record, "message", "its record is missing"));
    }
    const json_t *warnings = json_object_get(record, "warnings");
    for (size_t i = 0; i < json_array_size(warnings); i++) {
        const char *note = json_string_value(json_array_get(warnings, i));
        if (!note)
            continue;
        all->coarse += strcmp(status, "ok") == 0 && strstr(note, COARSE_SWEEP);
        notes_add(&all->notes, "%s", note);
        if (!scenario_said(all->of->scenario, note))
            notes_add(&all->outcome->notes, "%s", note);
    }
}

static void add_csv_row(buffer *out, const twl_scenario *scenario, size_t index,
                        const json_t *record) {
    arena memory = {0};
    buffer_printf(out, "case-%03zu", index + 1);
    for (size_t i = 0; i < scenario->vary.count; i++) {
        const char *value = vary_label(&memory, &scenario->vary.axes[i], index);
        csv_text(out, value ? value : "");
    }
    csv_text(out, record_text(record, "status", "failed"));
    for (size_t i = 0; i < HEADLINES; i++) {
        const double value = headline_value(record, headlines[i].key);
        if (isnan(value))
            buffer_putc(out, ',');
        else
            buffer_printf(out, text_ends_with(headlines[i].key, "_db") ? ",%.6f" : ",%.10g",
                          value + 0.0);
    }
    csv_text(out, record_text(record, "message", ""));
    if (scenario->has_rates)
        add_rate_fields(out, record);
    buffer_putc(out, '\n');
    out->failed |= memory.failed;
    arena_free(&memory);
}

static void add_printed_row(buffer *out, const twl_scenario *scenario, size_t index,
                            const json_t *record) {
    static const size_t shown[] = {1, 2, 3, 4, 7};
    const size_t count = scenario->most_pairs > 1 ? COUNT_OF(shown) : 2;
    for (size_t i = 0; i < count && !index; i++)
        buffer_printf(out, "%s %12s", i ? "" : "\n  case", headlines[shown[i]].heading);
    if (!index)
        buffer_printf(out, "%s  values\n", scenario->has_rates ? "  Down, Mbit/s  vectored" : "");
    buffer_printf(out, "  %4zu", index + 1);
    for (size_t i = 0; i < count; i++) {
        char cell[32] = "-";
        const double value = headline_value(record, headlines[shown[i]].key);
        if (!isnan(value))
            format_text(cell, sizeof cell, headlines[shown[i]].format,
                        value * headlines[shown[i]].scale);
        buffer_printf(out, " %12s", cell);
    }
    if (!isnan(recorded_rate(record, 0)))
        buffer_printf(out, " %13.1f %9.1f", recorded_rate(record, DSL_CROSSTALK),
                      recorded_rate(record, DSL_VECTORED));
    else if (scenario->has_rates)
        buffer_printf(out, " %13s %9s", "-", "-");
    buffer values = {0};
    describe_case(&values, scenario, index, false);
    buffer_puts(out, "  ");
    text_add_line(out, buffer_text(&values));
    buffer_free(&values);
    const char *status = record_text(record, "status", "failed");
    buffer_printf(out, strcmp(status, "ok") == 0 ? "\n" : "  (%s)\n", status);
}

/* `figures` has each case's length, a and b. */
static twl_status find_laws(overview *all, const double *figures, twl_error *error) {
    const vary_plan *vary = &all->of->scenario->vary;
    for (const vary_axis *axis = vary->axes; axis < vary->axes + vary->count; axis++) {
        if (!text_ends_with(axis->key, ".length"))
            continue;
        double *x = calloc(4 * axis->count, sizeof(double));
        if (!x)
            return FAIL_MEMORY(error);
        for (size_t first = 0; first < vary->cases; first++) {
            length_law law = {.axis = axis, .first_case = first};
            for (size_t term = 0; term < 2 && vary_position(axis, first) == 0; term++) {
                for (size_t i = 0; i < axis->count; i++) {
                    x[i] = figures[3 * (first + i * axis->stride)];
                    x[axis->count + i] = figures[3 * (first + i * axis->stride) + 1 + term];
                }
                law.exponents[term] =
                    fit_power_law(x, x + axis->count, axis->count, x + 2 * axis->count);
            }
            if (vary_position(axis, first) == 0 &&
                (isfinite(law.exponents[0].value) || isfinite(law.exponents[1].value)))
                buffer_add(&all->laws, &law, sizeof law);
        }
        free(x);
    }
    return all->laws.failed ? FAIL_MEMORY(error) : TWL_OK;
}

static twl_status open_own(const job *of, const char *name, output *file, twl_error *error) {
    TRY(store_claim(&of->kept, "batch", name, error));
    output_open(file, "%s/%s", of->kept.folder, name);
    return TWL_OK;
}

static twl_status write_cases(overview *all, double *figures, twl_error *error) {
    const twl_scenario *scenario = all->of->scenario;
    output file;
    TRY(open_own(all->of, "cases.csv", &file, error));
    buffer_puts(&file.text, "folder");
    for (size_t i = 0; i < scenario->vary.count; i++)
        csv_text(&file.text, scenario->vary.axes[i].key);
    buffer_puts(&file.text, ",status");
    for (size_t i = 0; i < HEADLINES; i++)
        csv_text(&file.text, headlines[i].key);
    buffer_puts(&file.text, ",message");
    if (scenario->has_rates)
        add_rate_headings(&file.text);
    buffer_putc(&file.text, '\n');
    for (size_t index = 0; index < scenario->vary.cases; index++) {
        json_t *record = load_record(all->of, index);
        count_record(all, index, record);
        add_csv_row(&file.text, scenario, index, record);
        if (index < PRINTED_CASES)
            add_printed_row(&all->outcome->text, scenario, index, record);
        for (size_t i = 0; i < 3; i++)
            figures[3 * index + i] =
                headline_value(record, (const char *[]){"length_m", "fit_a", "fit_b"}[i]);
        json_decref(record);
        output_drain(&file);
    }
    if (scenario->vary.cases > PRINTED_CASES)
        buffer_printf(&all->outcome->text, "  and %zu more in cases.csv\n",
                      scenario->vary.cases - PRINTED_CASES);
    return output_close(&file, error);
}

static twl_status write_summary(const overview *all, twl_error *error) {
    const twl_scenario *scenario = all->of->scenario;
    output file;
    TRY(open_own(all->of, "summary.json", &file, error));
    json_t *laws = json_array();
    for (size_t i = 0; i < law_count(all); i++) {
        const length_law *law = law_at(all, i);
        json_t *cases = json_array();
        for (size_t k = 0; k < law->axis->count; k++)
            json_push(&cases,
                      json_integer((json_int_t)(law->first_case + k * law->axis->stride) + 1));
        json_push(&laws,
                  json_pack("{s:o, s:o, s:o, s:o}", "key", json_text(law->axis->key), "cases",
                            cases, "a_exponent", json_of_estimate(law->exponents[0]), "b_exponent",
                            json_of_estimate(law->exponents[1])));
    }
    json_to_buffer(&file.text,
                   json_pack("{s:s, s:I, s:I, s:I, s:I, s:I, s:o, s:o, s:o}", "version",
                             TWL_VERSION, "cases", (json_int_t)scenario->vary.cases, "failed",
                             (json_int_t)all->outcome->unfinished, "beyond_limits",
                             (json_int_t)all->outcome->beyond_limits, "incomplete",
                             (json_int_t)all->incomplete, "coarse_sweeps", (json_int_t)all->coarse,
                             "length_laws", laws, "warnings", json_of_notes(&all->notes), "config",
                             json_of_setting(scenario->config)));
    return output_close(&file, error);
}

static twl_status summarise_batch(overview *all, twl_error *error) {
    const twl_scenario *scenario = all->of->scenario;
    const setting *title = setting_get(scenario->config, "title");
    buffer *text = &all->outcome->text;
    text_add_line(text, title ? title->text : "A batch");
    buffer_putc(text, '\n');
    double *figures = calloc(3 * scenario->vary.cases, sizeof(double));
    twl_status status = figures ? write_cases(all, figures, error) : FAIL_MEMORY(error);
    if (status == TWL_OK)
        status = find_laws(all, figures, error);
    free(figures);
    TRY(status);
    buffer_putc(text, '\n');
    for (size_t i = 0; i < min_size(law_count(all), PRINTED_LAWS); i++) {
        describe_law(text, scenario, law_at(all, i));
        buffer_putc(text, '\n');
    }
    describe_counts(text, all);
    buffer_putc(text, '\n');
    TRY(write_summary(all, error));
    store_remove_partials(&all->of->kept, path_format("%s/plots", all->of->kept.folder).text);
    return all->of->options.write & WRITE_REPORT ? write_batch_page(all, error) : TWL_OK;
}

twl_status summarise_job(job *of, twl_outcome *outcome, twl_error *error) {
    overview all = {.of = of, .outcome = outcome};
    const bool batch = scenario_varies(of->scenario), shard = of->options.shards;
    const twl_status status = batch && !shard ? summarise_batch(&all, error) : TWL_OK;
    for (size_t index = 0; (shard || !batch) && index < of->scenario->vary.cases; index++) {
        json_t *record = load_record(of, index);
        count_record(&all, index, record);
        buffer_puts(&outcome->text, record_text(record, "text", ""));
        json_decref(record);
    }
    if (shard)
        buffer_printf(&outcome->text,
                      "Shard %zu of %zu is done. After the last, run once without --shard to write "
                      "the statistics.\n",
                      of->options.shard + 1, of->options.shards);
    buffer_printf(&outcome->text, "\nFiles are in %s%s\n", of->kept.folder,
                  !shard && of->options.write & WRITE_REPORT ? "; open report.html there" : "");
    notes_free(&all.notes);
    buffer_free(&all.laws);
    return status;
}
