#include "loop/fitting.h"

enum { LISTED_PAIRS = 6 };

/* What an element must fit: a row's layout at some place, and the element that gave it. */
typedef struct {
    mode_layout layout;
    const loop_element *from;
} frame;

static mode_layout plain_layout(int pairs, bool wires) {
    return wires ? layout_of_wires(2 * pairs, pairs, NULL) : layout_of_pairs(pairs);
}

static place describe(const loop_element *element, const mode_layout *layout) {
    char pairing[LISTED_PAIRS * 12 + 16] = "";
    int length = 0;
    for (int p = 0; layout->wires && p < layout->pairs && p <= LISTED_PAIRS; p++)
        length += format_text(pairing + length, sizeof pairing - (size_t)length,
                              p < LISTED_PAIRS ? ", %d-%d" : ", ...", layout->order[2 * p] + 1,
                              layout->order[2 * p + 1] + 1);
    place text;
    const char *plural = layout->pairs == 1 ? "" : "s";
    if (layout->wires)
        format_text(text.text, sizeof text.text, "%s (%s: %d wires in %d pair%s:%s)", element->key,
                    element->name, layout->wires, layout->pairs, plural, pairing + 1);
    else
        format_text(text.text, sizeof text.text, "%s (%s: %d pair%s in differential mode only)",
                    element->key, element->name, layout->pairs, plural);
    return text;
}

static void refuse(reader *in, const loop_element *element, const frame *row, const char *way_out) {
    reader_fail(in, element->group, "%s does not fit %s; %s",
                describe(element, &element->layout).text, describe(row->from, &row->layout).text,
                way_out);
}

/* A tap that is on every pair is part of the row's width. The first of equals wins, unless a later
 * one has wires. */
static void find_widest(const loop_element *element, frame *widest) {
    for (; element; element = element->next) {
        if (element->branch && !element->on)
            find_widest(element->branch, widest);
        const bool copies = element->on && element->layout.pairs <= 1;
        const mode_layout own = copies && element->layout.pairs && element->width > 1
                                    ? plain_layout(element->width, element->layout.wires)
                                    : element->layout;
        if (own.pairs > widest->layout.pairs ||
            (own.pairs == widest->layout.pairs && own.wires && !widest->layout.wires))
            *widest = (frame){own, element};
    }
}

/* Such an element's wires are the row's own, one for one. */
static bool shows_wires(const loop_element *element, const mode_layout *row) {
    return !element->on && element->layout.wires && element->layout.pairs == row->pairs;
}

/* The pairing from here to the next splice. */
static frame pairing_ahead(const loop_element *element, frame row) {
    for (; element && !(element->kind->rewires && !element->on); element = element->next)
        if (shows_wires(element, &row.layout) && element->layout.wires == row.layout.wires)
            return (frame){element->layout, element};
    return row;
}

static void check_fit(reader *in, const loop_element *element, const frame *row) {
    const mode_layout *own = &element->layout;
    if (own->pairs > 1 && own->pairs != element->width) {
        char way_out[128];
        format_text(way_out, sizeof way_out, "%s %d of those pairs, such as on = (1, 2%s);",
                    element->on ? "its on must list" : "say that it is on", own->pairs,
                    own->pairs > 2 ? ", ..." : "");
        refuse(in, element, row,
               own->pairs < row->layout.pairs || element->on ? way_out
                                                             : "put the tap on more pairs");
    } else if (lone_wires(own) &&
               (lone_wires(own) != lone_wires(&row->layout) || own->pairs != element->width)) {
        refuse(in, element, row,
               "its wires in no pair have none to join, so pair them or make both sides alike");
    } else if (shows_wires(element, &row->layout) && own->wires != row->layout.wires) {
        refuse(in, element, row,
               "to let the wires in no pair pass it by, list its pairs with on = (1, ...);");
    } else if (shows_wires(element, &row->layout) && !layout_equal(own, &row->layout)) {
        refuse(in, element, row,
               "they are paired differently, so join them pair to pair with on = (1, ...); or wire "
               "to wire with a splice between them");
    }
}

/* Returns the layout at the far end. */
static mode_layout fit_row(loop_reader *with, loop_element *element, frame row) {
    for (; element && reader_ok(with->in); element = element->next) {
        if (!element->on)
            element->width = row.layout.pairs;
        for (int i = 0; element->on && i < element->width; i++)
            if (element->on[i] >= row.layout.pairs)
                reader_fail(with->in, setting_get(element->group, "on"),
                            "there is no pair %d in %s; pairs count from 1, and inside a tap from "
                            "the tap's own first",
                            element->on[i] + 1, describe(row.from, &row.layout).text);
        if (element->layout.pairs)
            check_fit(with->in, element, &row);
        else
            element->layout =
                element->on ? plain_layout(element->width, row.layout.wires) : row.layout;
        if (element->kind->rewires) {
            mode_layout *after = ARENA_NEW(with->memory, mode_layout, 1);
            if (!element->on)
                row = pairing_ahead(element->next, row);
            if (reader_has_memory(with->in, with->memory))
                *after = element->on ? element->layout : row.layout;
            element->after = after;
        }
        if (element->kind->fit && reader_ok(with->in))
            element->kind->fit(element, with);
        if (element->branch)
            fit_row(with, element->branch,
                    (frame){element->layout, element->on ? element : row.from});
    }
    return row.layout;
}

void fit_loop(loop_reader *with) {
    loop *path = with->path;
    bool wires = false;
    for (size_t i = 0; i < path->count && reader_ok(with->in); i++) {
        if (path->elements[i]->kind->shape)
            path->elements[i]->kind->shape(path->elements[i], with);
        wires |= path->elements[i]->layout.wires > 0;
    }
    if (!reader_ok(with->in))
        return;
    frame row = {layout_of_pairs(0), path->first};
    find_widest(path->first, &row);
    if (wires && !row.layout.wires && 2 * row.layout.pairs > MOST_WIRES)
        reader_fail(with->in, row.from->group,
                    "among cables with wires, its %d pairs are over the limit of %d wires",
                    row.layout.pairs, MOST_WIRES);
    else if (!row.layout.pairs || (wires && !row.layout.wires))
        row.layout = plain_layout(row.layout.pairs ? row.layout.pairs : 1, wires);
    row = pairing_ahead(path->first, row);
    path->layout = row.layout;
    path->far_layout = fit_row(with, path->first, row);
}
