#include "report/tune_report.h"

#include "base/number.h"
#include "base/text.h"
#include "formats/json.h"

static const struct {
    const char *key, *title;
} aim_names[] = {[AIM_TARGETS] = {"targets", "to the targets"},
                 [AIM_MEASUREMENT] = {"measurement", "to the measurement"},
                 [AIM_MARGIN] = {"margin", "for the widest margin"}};

static label amount_label(const tune_target *target, double value) {
    static const struct {
        const char *unit;
        double scale;
    } units[] = {[TARGET_IMPEDANCE] = {" ohm", 1},
                 [TARGET_VELOCITY] = {" of c", 1 / LIGHT_SPEED},
                 [TARGET_CAPACITANCE] = {" pF/m", 1e12},
                 [TARGET_ATTENUATION] = {" dB/100 m", 100},
                 [TARGET_COLUMN] = {"", 1}};
    label made;
    format_text(made.text, sizeof made.text, "%.5g%s", value * units[target->kind].scale,
                units[target->kind].unit);
    return made;
}

void tune_note_misses(const tuning *work, tune_findings *found) {
    for (size_t i = 0; found->reached && i < work->plan.target_count; i++) {
        const tune_target *target = &work->plan.targets[i];
        if (!target_is_met(target, found->reached[i]))
            notes_add(&found->notes,
                      "%s: the target is out of reach: %s at %s comes to %s, not %s; widen the "
                      "bounds or the tolerance, or adjust another key",
                      place_of(target->group->from).text, target->quantity,
                      si_label(target->frequency, "Hz").text,
                      amount_label(target, found->reached[i]).text,
                      amount_label(target, target->value).text);
    }
    if (found->missed && work->plan.aim == AIM_MARGIN)
        notes_add(&found->notes,
                  "%s: the limits are out of reach: the best values found leave a margin of %.2f; "
                  "widen the bounds, or adjust another key",
                  place_of(work->plan.group->from).text,
                  fmin(found->margin_seen, found->margin_unseen));
}

static void add_key(buffer *out, const adjusted_key *key, const tuned_key *tuned) {
    buffer_puts(out, "  ");
    text_add_line(out, key->key);
    buffer_printf(out, " = %.7g ± %.2g%s%s", (tuned->value - key->offset) / key->factor,
                  tuned->uncertainty / key->factor, *key->unit ? " " : "", key->unit);
    if (tuned->stopped_by)
        buffer_printf(out, ", stopped by its %s", tuned->stopped_by);
    buffer_puts(out, tuned->determined ? "\n" : ", not determined\n");
}

void tune_text(buffer *out, const tuning *work, const tune_findings *found) {
    buffer_printf(out, "Tuned %s in %zu trials\n", aim_names[work->plan.aim].title, work->trials);
    for (size_t i = 0; i < work->plan.key_count; i++)
        add_key(out, &work->plan.keys[i], &found->keys[i]);
    for (size_t i = 0; found->reached && i < work->plan.target_count; i++) {
        const tune_target *target = &work->plan.targets[i];
        buffer_printf(out, "  %s at %s is %s, for a target of %s: %s\n", target->quantity,
                      si_label(target->frequency, "Hz").text,
                      amount_label(target, found->reached[i]).text,
                      amount_label(target, target->value).text,
                      target_is_met(target, found->reached[i]) ? "met" : "MISSED");
    }
    if (work->plan.aim == AIM_MEASUREMENT)
        buffer_printf(out, "  S differs by %.3g rms, where the measurement is %.3g rms\n",
                      found->residual, found->signal);
    if (work->plan.aim == AIM_MARGIN && work->draws == 1)
        buffer_printf(out, "  the worst margin is %.2f\n", found->margin_seen);
    else if (work->plan.aim == AIM_MARGIN)
        buffer_printf(out,
                      "  the worst margin is %.2f in the %zu realisations of the search, and %.2f "
                      "in as many others\n",
                      found->margin_seen, work->draws, found->margin_unseen);
    buffer_putc(out, '\n');
}

static json_t *json_values(const tuning *work, const tune_findings *found) {
    json_t *values = json_object();
    for (size_t i = 0; i < work->plan.key_count; i++) {
        const adjusted_key *key = &work->plan.keys[i];
        const tuned_key *tuned = &found->keys[i];
        json_put(&values, key->key,
                 json_pack("{s:o, s:o, s:f, s:f, s:s?, s:b}", "value", json_finite(tuned->value),
                           "uncertainty", json_finite(tuned->uncertainty), "min", key->min, "max",
                           key->max, "stopped_by", tuned->stopped_by, "determined",
                           tuned->determined));
    }
    return values;
}

static json_t *json_targets(const tuning *work, const tune_findings *found) {
    json_t *targets = json_array();
    for (size_t i = 0; i < work->plan.target_count; i++) {
        const tune_target *target = &work->plan.targets[i];
        const double reached = found->reached ? found->reached[i] : NAN;
        json_push(&targets,
                  json_pack("{s:o, s:f, s:f, s:f, s:o, s:b}", "quantity",
                            json_text(target->quantity), "frequency_hz", target->frequency, "value",
                            target->value, "tolerance", target->tolerance, "reached",
                            json_finite(reached), "met", target_is_met(target, reached)));
    }
    return targets;
}

void tune_json(buffer *out, const tuning *work, const tune_findings *found, bool finished) {
    json_t *root = json_pack("{s:s, s:b, s:b, s:I, s:I, s:o}", "aim", aim_names[work->plan.aim].key,
                             "finished", finished, "met", finished && !found->missed, "trials",
                             (json_int_t)work->trials, "realisations", (json_int_t)work->draws,
                             "values", json_values(work, found));
    if (work->plan.aim == AIM_TARGETS) {
        json_put(&root, "targets", json_targets(work, found));
    } else if (work->plan.aim == AIM_MEASUREMENT) {
        json_put(&root, "residual_rms", json_finite(found->residual));
    } else {
        json_put(&root, "margin", json_finite(found->margin_seen));
        json_put(&root, "margin_unseen", json_finite(found->margin_unseen));
    }
    json_put(&root, "warnings", json_of_notes(&found->notes));
    json_to_buffer(out, root);
}
