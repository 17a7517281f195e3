/* Each signal of circuit.h is the voltage of a node: G sources add its terms into 1 Ω, and an E
 * source repeats the sum for the filters that it drives. */
#include "formats/spice_write.h"

#include "base/number.h"

typedef struct {
    buffer *out;
    int n, elements;
} netlist;

typedef struct {
    char text[24];
} node;

static const node ground = {"0"};

static node signal_node(char end, char signal, int mode) {
    node made;
    format_text(made.text, sizeof made.text, "%c%c%d", end, signal, mode + 1);
    return made;
}

static node inner_node(node of, char part, int index) {
    node made;
    format_text(made.text, sizeof made.text, "%.12s%c%d", of.text, part, index);
    return made;
}

static node pin(char end, int conductor) {
    node made;
    format_text(made.text, sizeof made.text, conductor < 0 ? "%s_ref" : "%s%d",
                end == 'n' ? "near" : "far", conductor + 1);
    return made;
}

static void add_part(netlist *to, char kind, node a, node b, double value) {
    buffer_printf(to->out, "%c%d %s %s %s\n", kind, ++to->elements, a.text, b.text,
                  exact_label(value).text);
}

static void add_source(netlist *to, char kind, node a, node b, node plus, node minus, double gain) {
    if (gain != 0)
        buffer_printf(to->out, "%c%d %s %s %s %s %s\n", kind, ++to->elements, a.text, b.text,
                      plus.text, minus.text, exact_label(gain).text);
}

static void add_term(netlist *to, node sum, node plus, node minus, double gain) {
    add_source(to, 'G', ground, inner_node(sum, 's', 0), plus, minus, gain);
}

static void add_sum(netlist *to, node sum) {
    add_part(to, 'R', inner_node(sum, 's', 0), ground, 1);
    add_source(to, 'E', sum, ground, inner_node(sum, 's', 0), ground, 1);
}

static bool is_used(const filter_bank *bank, int n, int state, int states) {
    bool used = false;
    for (int i = 0; i < n; i++)
        for (int k = state; k < state + states; k++)
            used |= bank->gain[i][k] != 0;
    return used;
}

static node add_delay(netlist *to, node input, node stem, double delay) {
    const node arrived = inner_node(stem, 't', 0), repeated = inner_node(stem, 'd', 0);
    buffer_printf(to->out, "T%d %s 0 %s 0 Z0=1 TD=%s\n", ++to->elements, input.text, arrived.text,
                  exact_label(delay).text);
    add_part(to, 'R', arrived, ground, 1);
    add_source(to, 'E', repeated, ground, arrived, ground, 1);
    return repeated;
}

/* A real pole is the voltage on R in a series C and R. A ring has those on L and R of C, L and R.
 */
static void add_bank(netlist *to, const filter_bank *bank, node input, node stem, char end,
                     char output, double sign) {
    const pole_set *poles = &bank->poles;
    if (bank->delay > 0)
        input = add_delay(to, input, stem, bank->delay);
    for (int i = 0; i < to->n; i++)
        add_term(to, signal_node(end, output, i), input, ground, sign * bank->direct[i]);
    for (int k = 0; k < pole_states(poles); k += k < poles->reals ? 1 : 2) {
        const bool real = k < poles->reals;
        if (!is_used(bank, to->n, k, real ? 1 : 2))
            continue;
        const node first = inner_node(stem, 'x', k), last = inner_node(stem, 'x', k + !real);
        if (real) {
            add_part(to, 'C', input, first, 1 / poles->pole[k]);
        } else {
            const double ring = poles->ring[(k - poles->reals) / 2], damping = poles->damping;
            add_part(to, 'C', input, first, 2 * damping / (damping * damping + ring * ring));
            add_part(to, 'L', first, last, 1 / (2 * damping));
        }
        add_part(to, 'R', last, ground, 1);
        for (int i = 0; i < to->n; i++) {
            const node sum = signal_node(end, output, i);
            if (!real)
                add_term(to, sum, first, last, sign * bank->gain[i][k]);
            add_term(to, sum, last, ground, sign * bank->gain[i][k + !real]);
        }
    }
}

static void add_filter(netlist *to, const filter *of, char from, char input, char end, char output,
                       double sign) {
    for (int j = 0; j < to->n; j++)
        for (int b = 0; b < of->count[j]; b++) {
            const node source = signal_node(from, input, j);
            add_bank(to, &of->banks[j][b], source, inner_node(source, output, b), end, output,
                     sign);
        }
}

static void add_end(netlist *to, const line_circuit *circuit, char end, char other) {
    buffer_printf(to->out, "* The %s end: pins to modes\n", end == 'n' ? "near" : "far");
    for (int m = 0; m < to->n; m++) {
        for (const char *signal = "viyhw"; *signal; signal++)
            add_sum(to, signal_node(end, *signal, m));
        const node i = signal_node(end, 'i', m), w = signal_node(end, 'w', m),
                   y = signal_node(end, 'y', m), h = signal_node(end, 'h', m);
        for (int c = 0; c < to->n; c++) {
            const double share = creal(circuit->to_modes.at[m][c]);
            add_term(to, signal_node(end, 'v', m), pin(end, c), pin(end, -1), share);
            add_source(to, 'G', pin(end, c), pin(end, -1), i, ground, share);
        }
        add_term(to, i, y, h, 1);
        add_term(to, w, y, h, 1);
        add_term(to, w, y, ground, 1);
    }
    buffer_puts(to->out, "* Its series and shunt branches\n");
    add_filter(to, &circuit->series, end, 'i', end, 'v', -1);
    add_filter(to, &circuit->shunt, end, 'v', end, 'i', 1);
    buffer_puts(to->out, "* Its characteristic admittance\n");
    add_filter(to, &circuit->admittance, end, 'v', end, 'y', 1);
    buffer_puts(to->out, "* The waves that reach it\n");
    add_filter(to, &circuit->propagation, other, 'w', end, 'h', 1);
}

int spice_write(buffer *out, const char *name, const line_circuit *circuit) {
    netlist to = {out, circuit->to_modes.n, 0};
    buffer_printf(out, ".subckt %s", name);
    for (const char *end = "nf"; *end; end++)
        for (int c = 0; c <= to.n; c++)
            buffer_printf(out, " %s", pin(*end, c < to.n ? c : -1).text);
    buffer_putc(out, '\n');
    add_end(&to, circuit, 'n', 'f');
    add_end(&to, circuit, 'f', 'n');
    buffer_printf(out, ".ends %s\n", name);
    return to.elements;
}
