#include "report/loop_svg.h"

#include "base/number.h"
#include "report/loop_grid.h"
#include "report/markup.h"
#include "report/section_svg.h"

#include <string.h>

/* In pixels. Beyond TALLEST, only the last strip is drawn. */
enum { LEFT = 52, COLUMN = 104, LANE = 18, CAPTION = 38, GAP = 8, TALLEST = 2400 };
enum { STRIP_COLUMNS = 11, LONGEST_NAME = 15, LONGEST_DETAIL = 17, LONGEST_TIP = 200 };

#define RESISTOR "<path d=\"M-4-7h8v14h-8z\" fill=\"#555\"/>"

/* Each is drawn on every lane of its element, around the origin. Other kinds are boxes. */
static const struct {
    const char *kind, *svg;
} symbols[] = {
    {"tap", "<circle r=\"4.5\" fill=\"#333\"/>"},
    {"series", "<path d=\"M-15 0h30\" stroke=\"white\" stroke-width=\"6\"/><path d=\"M-15 0l2.5-5 "
               "5 10 5-10 5 10 5-10 5 10 2.5-5\" fill=\"none\"/>"},
    {"shunt", "<path d=\"M-7-8h14M-7 8h14M0-8v16\"/><path d=\"M-4-5h8v10h-8z\" fill=\"white\"/>"},
    {"splice", "<path d=\"M-12 0h24\" stroke=\"white\" stroke-width=\"6\"/><path d=\"M-12 0l4-6L8 "
               "6l4-6-4-6L-8 6z\" fill=\"none\"/>"},
    {"connector", "<path d=\"M-13-4H0v8h-13z\" fill=\"#555\"/><path d=\"M-4-8h16V8H-4V4h4v-8h-4z\" "
                  "fill=\"white\"/>"},
    {"station", "<path d=\"M0-8l8 8-8 8-8-8z\" fill=\"#E69F00\"/>"}};

/* The columns from `first` on that fit side by side. */
typedef struct {
    buffer *out;
    const loop *path;
    const loop_grid *grid;
    int first;
    int *tops; /* by level, and one more: where its captions start */
} strip;

static bool has_column(const strip *in, int column) {
    return column >= in->first && column < in->first + STRIP_COLUMNS;
}

static bool has_row(const strip *in, const grid_row *row) {
    return row->end >= in->first && row->start < in->first + STRIP_COLUMNS;
}

static int middle_of(const strip *in, int column) {
    return LEFT + (column - in->first) * COLUMN + COLUMN / 2;
}

static int lane_y(const strip *in, const grid_row *row, int lane) {
    return in->tops[row->level] + CAPTION + lane * LANE + LANE / 2;
}

static void add_caption(const strip *in, const grid_row *row, int column, const char *name,
                        const char *detail) {
    for (int line = 0; line < 2; line++) {
        buffer_printf(in->out, "<text x=\"%d\" y=\"%d\" stroke=\"none\" fill=\"%s\">",
                      middle_of(in, column), in->tops[row->level] + CAPTION - (line ? 5 : 18),
                      line ? "#555" : "black");
        markup_add_text(in->out, line ? detail : name, line ? LONGEST_DETAIL : LONGEST_NAME);
        buffer_puts(in->out, "</text>");
    }
}

/* Pieces of one cable have one colour. */
static const char *colour_of(const loop *path, const loop_element *element) {
    const cable *seen[PALETTE_COLOURS];
    size_t count = 0;
    for (size_t i = 0; element->cut.cable && i <= element->number; i++) {
        const cable *of = path->elements[i]->cut.cable;
        size_t k = 0;
        while (k < count && seen[k] != of)
            k++;
        if (of && k == count && count < PALETTE_COLOURS)
            seen[count++] = of;
        if (of == element->cut.cable && k < count)
            return palette[k];
    }
    return "white";
}

/* A continued cable has a notch where it starts. */
static void add_box(const strip *in, const loop_element *element, int x, int top, int bottom) {
    const int width = element->cut.cable ? COLUMN - 12 : COLUMN / 2;
    buffer_printf(in->out, "<path d=\"M%d %dh%dV%dh%dL%d %dz\" fill=\"%s\" fill-opacity=\"%g\"/>",
                  x - width / 2, top, width, bottom, -width,
                  x - width / 2 + (element->cut.start > 0 ? 10 : 0), (top + bottom) / 2,
                  colour_of(in->path, element), element->cut.cable ? 0.4 : 1);
}

static void add_symbols(const strip *in, const grid_row *row, const loop_element *element, int x) {
    const char *symbol = NULL;
    for (size_t i = 0; i < COUNT_OF(symbols); i++)
        if (strcmp(symbols[i].kind, element->kind->name) == 0)
            symbol = symbols[i].svg;
    bool under[MOST_WIRES + 1] = {false};
    grid_lanes_under(row, element, under);
    for (int lane = 0; lane < row->lanes; lane++) {
        if (!under[lane])
            continue;
        const int y = lane_y(in, row, lane);
        while (!symbol && element->layout.pairs > 1 && under[lane + 1])
            lane++;
        if (symbol)
            buffer_printf(in->out, "<g transform=\"translate(%d %d)\">%s</g>", x, y, symbol);
        else
            add_box(in, element, x, y - 7, lane_y(in, row, lane) + 7);
    }
}

static void add_element(const strip *in, const grid_row *row, const loop_element *element) {
    const int column = in->grid->column_of[element->number];
    const bool is_cable = element->cut.cable,
               is_named = strcmp(element->name, element->kind->name) != 0;
    char where[32] = "", detail[128];
    if (element->cut.start > 0)
        format_text(where, sizeof where, "continued");
    else if (element->on && row->pairs > 1)
        format_text(where, sizeof where, element->width > 1 ? "%d pairs" : "pair %d",
                    element->width > 1 ? element->width : element->on[0] + 1);
    const label length = si_label(element->cut.length, "m");
    const char *what = is_cable ? length.text : is_named ? element->kind->name : "";
    format_text(detail, sizeof detail, "%s%s%s", what, *what && *where ? ", " : "", where);
    buffer_printf(in->out, "<g><title>%s: ", element->key);
    markup_add_text(in->out, element->name, LONGEST_TIP);
    buffer_printf(in->out, "%s%s</title>", *detail ? ", " : "", detail);
    add_symbols(in, row, element, middle_of(in, column));
    add_caption(in, row, column, element->name, detail);
    buffer_puts(in->out, "</g>\n");
}

/* A lane that several pairs share is thick. An arrow shows that it goes on in the next strip. */
static void add_lanes(const strip *in, const grid_row *row) {
    const bool ends = has_column(in, row->end);
    const int from = has_column(in, row->start) ? middle_of(in, row->start) : LEFT,
              to = ends ? middle_of(in, row->end) : LEFT + STRIP_COLUMNS * COLUMN;
    for (int pair = 0, last = 0; pair < row->pairs; pair = ++last) {
        while (last + 1 < row->pairs && row->lane_of[last + 1] == row->lane_of[pair])
            last++;
        const int y = lane_y(in, row, row->lane_of[pair]);
        buffer_printf(in->out,
                      "<path d=\"M%d %dH%d%s\" fill=\"none\" stroke=\"#777\" stroke-width=\"%g\"/>",
                      from, y, to, ends ? "" : "m-5-4l5 4-5 4", last > pair ? 4 : 1.5);
        if (row->pairs == 1)
            continue;
        buffer_printf(in->out, "<text x=\"%d\" y=\"%d\" text-anchor=\"end\" stroke=\"none\">%d",
                      from - 9, y + 4, pair + 1);
        if (last > pair)
            buffer_printf(in->out, "–%d", last + 1);
        buffer_puts(in->out, "</text>");
    }
}

static void add_end(const strip *in, const grid_row *row, int column, const char *name,
                    const char *load) {
    if (!has_column(in, column))
        return;
    for (int lane = 0; lane < row->lanes; lane++)
        buffer_printf(in->out, "<g transform=\"translate(%d %d)\">%s</g>", middle_of(in, column),
                      lane_y(in, row, lane),
                      strcmp(load, "open") == 0 ? "<circle r=\"3.5\" fill=\"white\"/>" : RESISTOR);
    buffer_printf(in->out, "<g><title>%s: ", name);
    markup_add_text(in->out, load, LONGEST_TIP);
    buffer_puts(in->out, "</title>");
    add_caption(in, row, column, name, load);
    buffer_puts(in->out, "</g>\n");
}

static void add_ends(const strip *in, const grid_row *row) {
    if (!row->tap) {
        add_end(in, row, row->start, "near end",
                si_label(in->path->ends[0].differential, "Ω").text);
        add_end(in, row, row->end, "far end", si_label(in->path->ends[1].differential, "Ω").text);
        return;
    }
    const setting *end = setting_get(row->tap->group, "end");
    char load[4 * LONGEST_TIP];
    format_text(load, sizeof load, "%s%s", end ? end->text : "open",
                end && end->kind != SETTING_TEXT ? " Ω" : "");
    add_end(in, row, row->end, "end of tap", load);
}

/* From the highest lane of a tap down to the lowest of its branch. */
static void add_drop(const strip *in, const grid_row *branch) {
    const grid_row *row = branch;
    while (row->level >= branch->level)
        row--;
    bool under[MOST_WIRES];
    grid_lanes_under(row, branch->tap, under);
    int lane = 0;
    while (lane + 1 < row->lanes && !under[lane])
        lane++;
    buffer_printf(in->out, "<path d=\"M%d %dV%d\" stroke=\"#777\" stroke-width=\"%g\"/>",
                  middle_of(in, branch->start), lane_y(in, row, lane),
                  lane_y(in, branch, branch->lanes - 1), branch->pairs > 1 ? 4 : 1.5);
}

/* Returns its bottom. */
static int add_strip(const strip *in, int top) {
    const loop_grid *grid = in->grid;
    const grid_row *end = grid->rows + grid->count;
    in->tops[0] = top;
    for (int level = 0; level < grid->levels; level++) {
        int lanes = 0;
        for (const grid_row *row = grid->rows; row < end; row++)
            if (row->level == level && has_row(in, row) && row->lanes > lanes)
                lanes = row->lanes;
        in->tops[level + 1] = in->tops[level] + (lanes ? CAPTION + lanes * LANE : 0);
    }
    for (const grid_row *row = grid->rows + 1; row < end; row++)
        if (has_column(in, row->start))
            add_drop(in, row);
    for (const grid_row *row = grid->rows; row < end; row++) {
        if (!has_row(in, row))
            continue;
        add_lanes(in, row);
        add_ends(in, row);
        for (const loop_element *element = row->first; element; element = element->next)
            if (has_column(in, grid->column_of[element->number]))
                add_element(in, row, element);
    }
    return in->tops[grid->levels] + GAP;
}

/* Says how many elements lie between this strip and the last, and moves on to that. */
static int skip_to_last(strip *in, int last, int top) {
    size_t skipped = 0;
    for (size_t i = 0; i < in->path->count; i++)
        skipped += in->grid->column_of[i] >= in->first && in->grid->column_of[i] < last;
    buffer_printf(in->out,
                  "<text x=\"%d\" y=\"%d\" stroke=\"none\" font-size=\"14\">… %zu more elements "
                  "are not drawn …</text>\n",
                  middle_of(in, in->first + STRIP_COLUMNS / 2), top + CAPTION / 2 + 4, skipped);
    in->first = last;
    return top + CAPTION;
}

void loop_svg(buffer *out, const loop *path) {
    loop_grid grid;
    buffer body = {0};
    const bool arranged = grid_arrange(&grid, path);
    strip in = {&body, path, &grid, 0, ARENA_NEW(&grid.memory, int, (size_t)grid.levels + 1)};
    const int last = (grid.columns - 1) / STRIP_COLUMNS * STRIP_COLUMNS,
              width = LEFT + (last ? STRIP_COLUMNS : grid.columns) * COLUMN + GAP;
    int height = 0;
    for (; arranged && in.tops && in.first <= last; in.first += STRIP_COLUMNS) {
        if (height)
            buffer_printf(&body, "<path d=\"M0 %dh%d\" stroke=\"#e5e5e5\"/>\n", height, width);
        if (height > TALLEST && in.first < last)
            height = skip_to_last(&in, last, height);
        height = add_strip(&in, height);
    }
    buffer_printf(out,
                  "<svg xmlns=\"http://www.w3.org/2000/svg\" role=\"img\" aria-label=\"The loop\" "
                  "width=\"%d\" "
                  "height=\"%d\" viewBox=\"0 0 %d %d\" font-family=\"sans-serif\" font-size=\"11\" "
                  "text-anchor=\"middle\">\n"
                  "<rect width=\"100%%\" height=\"100%%\" fill=\"white\"/>\n<g stroke=\"#333\" "
                  "stroke-width=\"1.2\">\n%s</g></svg>\n",
                  width, height, width, height, buffer_text(&body));
    out->failed |= body.failed || grid.memory.failed;
    buffer_free(&body);
    arena_free(&grid.memory);
}
