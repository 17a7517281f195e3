#include "batch/overview.h"

#include "base/text.h"
#include "report/summary.h"

const headline headlines[HEADLINES] = {{"length_m", "Length, m", "%.6g", 1},
                                       {"top_frequency_hz", "At, MHz", "%.5g", 1e-6},
                                       {"il_db", "IL, dB", "%.2f", 1},
                                       {"next_db", "NEXT, dB", "%.2f", 1},
                                       {"elfext_db", "EL-FEXT, dB", "%.2f", 1},
                                       {"fit_a", "a", "%.3e", 1},
                                       {"fit_b", "b", "%.3e", 1},
                                       {"break_hz", "Break, MHz", "%.1f", 1e-6},
                                       {"margin_db", "Margin, dB", "%.2f", 1}};

void describe_law(buffer *out, const twl_scenario *scenario, const length_law *law) {
    arena memory = {0};
    buffer_puts(out, "Against length");
    for (const vary_axis *axis = scenario->vary.axes;
         axis < scenario->vary.axes + scenario->vary.count; axis++) {
        const char *value = axis == law->axis ? NULL : vary_label(&memory, axis, law->first_case);
        if (value) {
            buffer_puts(out, ", with ");
            text_add_line(out, path_format("%s = %s", axis->key, value).text);
        }
    }
    arena_free(&memory);
    for (int term = 0, said = 0; term < 2; term++) {
        if (!isfinite(law->exponents[term].value))
            continue;
        buffer_printf(out, "%s the %s term grows by ", said++ ? " and" : ",", term ? "f^4" : "f^2");
        describe_estimate(out, law->exponents[term], 10);
        buffer_puts(out, " dB");
    }
    buffer_puts(out, " per tenfold length");
}

void describe_counts(buffer *out, const overview *all) {
    const size_t cases = all->of->scenario->vary.cases;
    buffer_printf(out, "%zu of %zu cases finished", cases - all->outcome->unfinished, cases);
    if (all->outcome->beyond_limits > all->incomplete)
        buffer_printf(out, "; %zu beyond the limits",
                      all->outcome->beyond_limits - all->incomplete);
    else if (!all->incomplete && setting_get(all->of->scenario->config, "limits"))
        buffer_puts(out, "; none beyond the limits");
    if (all->incomplete)
        buffer_printf(out, "; %zu with limits that could not be checked", all->incomplete);
    if (all->coarse)
        buffer_printf(out, "; %zu passed at the sweep's points only", all->coarse);
}
