#include "network/modes.h"

#include <string.h>

mode_layout layout_of_pairs(int pairs) {
    return (mode_layout){.pairs = pairs, .modes = pairs};
}

mode_layout layout_of_wires(int wires, int pairs, const int *paired) {
    mode_layout layout = {.pairs = pairs, .wires = wires, .modes = wires};
    bool used[MOST_PORTS] = {false};
    int count = 0;
    for (; count < 2 * pairs; count++) {
        layout.order[count] = (short)(paired ? paired[count] : count);
        used[layout.order[count]] = true;
    }
    for (int wire = 0; wire < wires; wire++)
        if (!used[wire])
            layout.order[count++] = (short)wire;
    return layout;
}

mode_layout layout_of_consecutive(int wires) {
    return wires == 1 ? (mode_layout){.pairs = 1, .modes = 1, .lone = true}
                      : layout_of_wires(wires, wires / 2, NULL);
}

bool layout_equal(const mode_layout *a, const mode_layout *b) {
    return a->pairs == b->pairs && a->wires == b->wires &&
           memcmp(a->order, b->order, sizeof a->order) == 0;
}

/* One row of the change of basis: new index `to` is old `first` + sign · old `second`, over √2. */
typedef struct {
    int to, first, second;
    double sign; /* 0 for an index that is only moved */
} mixture;

static mixture mixture_of(const mode_layout *layout, int index, bool to_modes) {
    if (!layout->wires)
        return (mixture){index, index, index, 0};
    const int wire = layout->order[index], pair = index / 2;
    if (pair >= layout->pairs)
        return to_modes ? (mixture){index, wire, wire, 0} : (mixture){wire, index, index, 0};
    const int common = layout->pairs + pair;
    if (to_modes)
        return (mixture){index % 2 ? common : pair, layout->order[index & ~1],
                         layout->order[index | 1], index % 2 ? 1 : -1};
    return (mixture){wire, common, pair, index % 2 ? -1 : 1};
}

static void change_basis(const mode_layout *layout, const mode_layout *columns, bool to_modes,
                         int width, double *out, const double *in) {
    static const double scales[] = {1, 0.70710678118654752440, 0.5};
    const ptrdiff_t n = layout->modes;
    for (int i = 0; i < n; i++) {
        const mixture row = mixture_of(layout, i, to_modes);
        const double *top = in + row.first * n * width, *bottom = in + row.second * n * width;
        for (int j = 0; j < n; j++) {
            const mixture column = mixture_of(columns, j, to_modes);
            const double scale = scales[(row.sign != 0) + (column.sign != 0)];
            for (int part = 0; part < width; part++) {
                const int left = column.first * width + part, right = column.second * width + part;
                out[(row.to * n + column.to) * width + part] =
                    scale * ((top[left] + column.sign * top[right]) +
                             row.sign * (bottom[left] + column.sign * bottom[right]));
            }
        }
    }
}

void wires_to_modes(const mode_layout *layout, cplx *out, const cplx *in) {
    change_basis(layout, layout, true, 2, (double *)out, (const double *)in);
}

void wires_to_modes_real(const mode_layout *layout, double *out, const double *in) {
    change_basis(layout, layout, true, 1, out, in);
}

void modes_to_wires(const mode_layout *layout, cplx *out, const cplx *in) {
    change_basis(layout, layout, false, 2, (double *)out, (const double *)in);
}

void modes_to_wires_between(const mode_layout *rows, const mode_layout *columns, cplx *out,
                            const cplx *in) {
    change_basis(rows, columns, false, 2, (double *)out, (const double *)in);
}
