#include "analysis/verdict.h"

#include "base/number.h"

const char *verdict_key(verdict of) {
    return (const char *[]){"pass", "incomplete", "fail"}[of];
}

static bool takes_power(double ohms) {
    return ohms > 0 && isfinite(ohms);
}

static const char *why_absent(twl_loss loss, const loop *path) {
    if (loss == STATION_LOSS)
        return path->station_count < 2 ? "loss needs two stations" : NULL;
    const char *lacking = table_lacks(table_of_loop(path), loss);
    if (lacking || loss_kinds[loss].needs != NEEDS_WIRES)
        return lacking;
    if (!takes_power(path->ends[0].common) || !takes_power(path->ends[1].common))
        return "no power enters a common mode that is open or shorted";
    for (const loop_element *element = path->first; element; element = element->next)
        if (!element->layout.wires)
            return "an element without wires hides its own mode conversion, and blocks that of "
                   "others";
    return NULL;
}

static bool meets_sweep(const limit_line *line, const loop *path) {
    for (size_t i = 0; i < path->points; i++)
        if (line_covers(line, path->frequencies[i]))
            return true;
    return false;
}

/* Whether the line that this is a piece of reaches into the sweep, though the piece does not. */
static bool is_overhang(const limit_set *limits, const limit_line *piece, const loop *path) {
    const double lowest = path->frequencies[0], highest = path->frequencies[path->points - 1];
    if (piece->stop > lowest && piece->start < highest)
        return false;
    const limit_line *first = piece, *last = piece;
    while (first->continues)
        first--;
    while (last + 1 < limits->lines + limits->count && last[1].continues)
        last++;
    return meets_sweep(&(limit_line){.start = first->start, .stop = last->stop}, path);
}

const char *why_unchecked(const limit_set *limits, const limit_line *line, const loop *path) {
    const char *absent = why_absent(line->loss, path);
    if (absent || meets_sweep(line, path) || is_overhang(limits, line, path))
        return absent;
    return "the sweep has no point there";
}

bool margin_is_known(const margin_set *margins, twl_loss loss, const loop *path) {
    const margin *found = &margins->of[loss];
    return found->checked > 0 && !isnan(found->worst) && !why_absent(loss, path);
}

bool is_excused(const limit_set *limits, const loop *path, const margin_set *margins,
                twl_loss loss) {
    if (margins->of[loss].checked > 0 || why_absent(loss, path))
        return false;
    for (size_t i = 0; i < limits->count; i++) {
        const limit_line *line = &limits->lines[i];
        if (line->loss == loss && line->least_il > 0 && meets_sweep(line, path))
            return true;
    }
    return false;
}

bool next_unchecked(const limit_set *limits, const loop *path, const margin_set *margins,
                    size_t *next, unchecked_part *part) {
    while (*next < limits->count) {
        const limit_line *line = &limits->lines[(*next)++];
        *part = (unchecked_part){line->loss, line->start, line->stop,
                                 why_unchecked(limits, line, path)};
        if (part->why)
            return true;
    }
    while (*next < limits->count + LOSS_KINDS) {
        const twl_loss loss = (twl_loss)((*next)++ - limits->count);
        const margin *found = &margins->of[loss];
        *part = (unchecked_part){loss, found->frequency, found->frequency,
                                 "too little signal gets through to compute it"};
        if (isnan(found->worst))
            return true;
    }
    return false;
}

verdict verdict_of(const limit_set *limits, const loop *path, const margin_set *margins) {
    for (twl_loss loss = TWL_IL; loss < LOSS_END; loss++)
        if (margin_is_known(margins, loss, path) && margin_fails(limits, &margins->of[loss]))
            return VERDICT_FAIL;
    size_t next = 0;
    unchecked_part part;
    return next_unchecked(limits, path, margins, &next, &part) ? VERDICT_INCOMPLETE : VERDICT_PASS;
}

judged_band band_judged(const limit_set *limits, const loop *path) {
    const double lowest = path->frequencies[0], highest = path->frequencies[path->points - 1];
    judged_band band = {INFINITY, 0, false};
    for (size_t i = 0; i < limits->count; i++) {
        const limit_line *line = &limits->lines[i];
        band.partial |= lowest > line->start * 1.01 || highest < line->stop * 0.99;
        if (why_absent(line->loss, path) || !meets_sweep(line, path))
            continue;
        band.lowest = fmin(band.lowest, fmin(highest, fmax(lowest, line->start)));
        band.highest = fmax(band.highest, fmax(lowest, fmin(highest, line->stop)));
    }
    return band;
}

void limits_note_mismatch(const limit_set *limits, const loop *path, const char *where,
                          note_list *notes) {
    const double length = loop_length(path), lowest = path->frequencies[0],
                 highest = path->frequencies[path->points - 1];
    double start = INFINITY, stop = 0;
    bool scales = false;
    for (size_t i = 0; i < limits->count; i++) {
        const limit_line *line = &limits->lines[i];
        start = fmin(start, line->start);
        stop = fmax(stop, line->stop);
        scales |= line->per_length_decade != 0;
        const char *why = why_unchecked(limits, line, path);
        if (why)
            notes_add(notes, "%s: the %s limit from %s to %s is not checked, since %s", where,
                      loss_title(line->loss), si_label(line->start, "Hz").text,
                      si_label(line->stop, "Hz").text, why);
    }
    if (limits->length > 0 && length == 0)
        notes_add(notes, "%s: the limits are written for %s, and the length here is not known",
                  where, si_label(limits->length, "m").text);
    else if (limits->length > 0 && !scales && fabs(length / limits->length - 1) > 0.005)
        notes_add(notes, "%s: the limits are written for %s, but the loop is %s long", where,
                  si_label(limits->length, "m").text, si_label(length, "m").text);
    if (band_judged(limits, path).partial)
        notes_add(notes,
                  "%s: the limits are written for %s to %s, but the sweep is %s to %s; only what "
                  "overlaps is checked",
                  where, si_label(start, "Hz").text, si_label(stop, "Hz").text,
                  si_label(lowest, "Hz").text, si_label(highest, "Hz").text);
}
