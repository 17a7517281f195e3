/* The paper's tables against its defining relations (equations 1, 2 and 4), on random networks. */
#include "../support/support.h"

#include <string.h>

enum { MOST = 32, FORMS = 5 };
static const int sizes[] = {2, 4, 6, 8, 14, 32};
static const double one_megahertz = 1e6;

typedef struct {
    int ports;
    double references[MOST];
    cplx s[MOST * MOST];
} device;

/* The signals at each port, in one state that a device allows. */
typedef struct {
    cplx a[MOST], b[MOST], u[MOST], i[MOST];
} signals;

static void apply(int n, const cplx *matrix, const cplx *x, cplx *y) {
    for (int i = 0; i < n; i++) {
        y[i] = 0;
        for (int j = 0; j < n; j++)
            y[i] += matrix[i * n + j] * x[j];
    }
}

static device random_device(int ports) {
    device made = {.ports = ports};
    for (int i = 0; i < ports; i++) {
        made.references[i] = draw_uniform(20, 150);
        for (int j = 0; j < ports; j++)
            made.s[i * ports + j] =
                draw_complex() * 0.2 / sqrt(ports) + (j == (i + ports / 2) % ports ? 0.5 : 0);
    }
    return made;
}

static twl_network *network_of(const device *of) {
    twl_network *network;
    assert_ok(twl_network_new(of->ports, 1, &one_megahertz, of->references, TWL_S,
                              (const double *)of->s, &network, &error));
    return network;
}

static device device_of(twl_network *network) {
    device made = {.ports = twl_network_ports(network)};
    memcpy(made.references, twl_network_references(network), (size_t)made.ports * sizeof(double));
    assert_ok(twl_network_matrices(network, TWL_S, (double *)made.s, &error));
    twl_network_free(network);
    return made;
}

static void fill_circuit(const device *of, signals *at) {
    apply(of->ports, of->s, at->a, at->b);
    for (int k = 0; k < of->ports; k++) {
        at->u[k] = (at->a[k] + at->b[k]) * sqrt(of->references[k]);
        at->i[k] = (at->a[k] - at->b[k]) / sqrt(of->references[k]);
    }
}

static signals excite(const device *of) {
    signals at = {0};
    for (int k = 0; k < of->ports; k++)
        at.a[k] = draw_complex();
    fill_circuit(of, &at);
    return at;
}

/* The voltages and currents must be a state of the device. */
static void assert_allows(const device *of, const cplx *u, const cplx *i) {
    signals at = {0};
    for (int k = 0; k < of->ports; k++)
        at.a[k] = (u[k] + of->references[k] * i[k]) / (2 * sqrt(of->references[k]));
    fill_circuit(of, &at);
    for (int k = 0; k < of->ports; k++)
        assert_near(at.u[k], u[k], 1e-11);
}

static void shuffle(int count, int *order) {
    for (int i = 0; i < count; i++) {
        const int j = (int)(draw_bits() % (uint64_t)(i + 1));
        order[i] = i;
        order[i] = order[j];
        order[j] = i;
    }
}

static void assert_defines(twl_form form, int ports, const cplx *matrix, const signals *at,
                           const int *order) {
    const int n = ports / 2;
    cplx x[MOST], y[MOST], result[MOST];
    for (int k = 0; k < ports; k++) {
        const int port = order[k], near = order[k % n], far = order[n + k % n];
        const cplx inputs[FORMS] = {at->a[port], at->i[port], at->u[port],
                                    k < n ? at->b[far] : at->a[far],
                                    k < n ? at->u[far] : -at->i[far]};
        const cplx outputs[FORMS] = {at->b[port], at->u[port], at->i[port],
                                     k < n ? at->a[near] : at->b[near],
                                     k < n ? at->u[near] : at->i[near]};
        x[k] = inputs[form];
        y[k] = outputs[form];
    }
    apply(ports, matrix, x, result);
    for (int k = 0; k < ports; k++)
        assert_near(result[k], y[k], 1e-11);
}

/* Gives port order[k] what port k had. */
static device scattered(const device *of, const int *order) {
    device made = *of;
    for (int i = 0; i < of->ports; i++) {
        made.references[order[i]] = of->references[i];
        for (int j = 0; j < of->ports; j++)
            made.s[order[i] * of->ports + order[j]] = of->s[i * of->ports + j];
    }
    return made;
}

static twl_network *through_a_shuffle(const device *of, int *order, device *shuffled) {
    shuffle(of->ports, order);
    *shuffled = scattered(of, order);
    twl_network *given = network_of(shuffled), *ordered;
    assert_ok(twl_network_reorder(given, order, &ordered, &error));
    twl_network_free(given);
    return ordered;
}

TEST(every_form_from_every_other_meets_its_definition) {
    static cplx first[MOST * MOST], second[MOST * MOST];
    for (size_t size = 0; size < COUNT_OF(sizes); size++) {
        int order[MOST];
        const device plain = random_device(sizes[size]);
        device shuffled;
        twl_network *network = through_a_shuffle(&plain, order, &shuffled);
        const signals at = excite(&shuffled);
        for (twl_form from = TWL_S; from <= TWL_A; from++) {
            assert_ok(twl_network_matrices(network, from, (double *)first, &error));
            for (twl_form to = TWL_S; to <= TWL_A; to++) {
                assert_ok(twl_matrix_convert(plain.ports, plain.references, from, (double *)first,
                                             to, (double *)second, &error));
                assert_defines(to, plain.ports, second, &at, order);
            }
        }
        twl_network_free(network);
    }
}

TEST(quadrants_relate_the_waves_of_each_end_as_equation_6_says) {
    static cplx quadrants[MOST * MOST], back[MOST * MOST];
    for (size_t size = 0; size < COUNT_OF(sizes); size++) {
        const device of = random_device(sizes[size]);
        const signals at = excite(&of);
        const int n = of.ports / 2;
        int order[MOST];
        shuffle(of.ports, order);
        assert_ok(twl_matrix_decompose(of.ports, order, (const double *)of.s, (double *)quadrants,
                                       &error));
        for (int k = 0; k < of.ports; k++) {
            cplx sum = 0;
            for (int j = 0; j < of.ports; j++)
                sum += quadrants[(k / n * 2 + j / n) * n * n + k % n * n + j % n] * at.a[order[j]];
            assert_near(sum, at.b[order[k]], 1e-14);
        }
        assert_ok(twl_matrix_compose(of.ports, order, (double *)quadrants, (double *)back, &error));
        assert_memory_equal(back, of.s, (size_t)(4 * n * n) * sizeof(cplx));
    }
}

TEST(waves_carry_the_power_of_voltage_and_current) {
    const cplx circuit[2] = {CMPLX(3, 1), CMPLX(0.02, -0.05)};
    cplx waves[2];
    twl_to_waves(75, (const double *)circuit, (double *)waves);
    assert_near(power_of(waves[0]) - power_of(waves[1]), creal(circuit[0] * conj(circuit[1])),
                1e-15);
    assert_near(waves[1] / waves[0],
                (circuit[0] / circuit[1] - 75) / (circuit[0] / circuit[1] + 75), 1e-15);
    twl_from_waves(75, (double *)waves, (double *)waves);
    assert_near(waves[0], circuit[0], 1e-15);
    assert_near(waves[1], circuit[1], 1e-15);
}

/* Finds the state of the first device that meets the second's at the junction, by solving for the
 * waves into its near end one column of Soi at a time (Gauss-Seidel; Soi is diagonally dominant).
 */
static signals meet(const device *first, const signals *second) {
    const int n = first->ports / 2;
    signals at = {0};
    cplx wanted[MOST];
    for (int k = 0; k < n; k++) {
        const double r = first->references[n + k];
        at.a[n + k] = (second->u[k] - r * second->i[k]) / (2 * sqrt(r));
        wanted[k] = (second->u[k] + r * second->i[k]) / (2 * sqrt(r));
    }
    for (int sweep = 0; sweep < 60 * n; sweep++) {
        const int k = sweep % n;
        fill_circuit(first, &at);
        at.a[k] += (wanted[k] - at.b[n + k]) / first->s[(n + k) * first->ports + k];
    }
    fill_circuit(first, &at);
    return at;
}

TEST(every_cascade_allows_the_states_that_its_parts_share) {
    for (size_t size = 0; size < COUNT_OF(sizes); size++) {
        const int n = sizes[size] / 2;
        const device one = random_device(2 * n), two = random_device(2 * n);
        const signals far = excite(&two);
        signals whole = meet(&one, &far);
        memcpy(whole.u + n, far.u + n, (size_t)n * sizeof(cplx));
        memcpy(whole.i + n, far.i + n, (size_t)n * sizeof(cplx));
        int order[MOST];
        device shuffled;
        twl_network *parts[] = {through_a_shuffle(&one, order, &shuffled),
                                through_a_shuffle(&two, order, &shuffled)},
                    *joined;
        for (twl_form method = TWL_S; method <= TWL_A; method++) {
            assert_ok(
                twl_network_cascade(2, (const twl_network *const *)parts, method, &joined, &error));
            assert_null(twl_network_warning(joined, 0));
            const device result = device_of(joined);
            assert_allows(&result, whole.u, whole.i);
        }
        twl_network_free(parts[0]);
        twl_network_free(parts[1]);
    }
}

static device with_properties(int ports, bool reciprocal, bool symmetrical) {
    device of = random_device(ports);
    const int n = ports / 2;
    for (int pass = 0; pass < 2; pass++) {
        const device before = of;
        for (int i = 0; i < ports && (pass ? symmetrical : reciprocal); i++)
            for (int j = 0; j < ports; j++)
                of.s[i * ports + j] =
                    (before.s[i * ports + j] +
                     before.s[pass ? (i + n) % ports * ports + (j + n) % ports : j * ports + i]) /
                    2;
    }
    memcpy(of.references + n, of.references, (size_t)n * sizeof(double));
    return of;
}

TEST(tables_3_4_and_5_hold_for_networks_with_the_property_and_for_no_other) {
    for (size_t size = 0; size < COUNT_OF(sizes); size++)
        for (int has = 0; has < 4; has++) {
            const bool symmetrical = has & 2,
                       reciprocal = has & 1 || (symmetrical && sizes[size] == 2);
            const bool expected[] = {reciprocal, symmetrical, reciprocal && symmetrical};
            const device of = with_properties(sizes[size], has & 1, symmetrical);
            int order[MOST];
            device shuffled;
            twl_network *ordered = through_a_shuffle(&of, order, &shuffled), *network;
            assert_ok(twl_network_renormalise(ordered, random_device(of.ports).references, &network,
                                              &error));
            for (twl_property property = TWL_RECIPROCAL; property < TWL_PASSIVE; property++)
                for (twl_form form = TWL_S; form <= TWL_A; form++) {
                    double residual;
                    assert_ok(twl_network_residuals(network, property, form, &residual, &error));
                    if (expected[property] ? residual > 1e-13 : residual < 1e-3)
                        fail_msg("%d ports, properties %d: test %d in form %d gives %g", of.ports,
                                 has, property, form, residual);
                }
            twl_network_free(ordered);
            twl_network_free(network);
        }
}

TEST(passivity_sees_gain_that_no_single_entry_shows) {
    const double gains[] = {0.7, 1, 1.25};
    for (size_t g = 0; g < COUNT_OF(gains); g++) {
        device of = random_device(5);
        for (int row = 0; row < 5; row++) /* a multiple of the unitary Fourier matrix */
            for (int column = 0; column < 5; column++)
                of.s[row * 5 + column] = gains[g] / sqrt(5) * turn_by(2 * PI * row * column / 5);
        twl_network *network = network_of(&of);
        double residual;
        assert_ok(twl_network_residuals(network, TWL_PASSIVE, TWL_S, &residual, &error));
        assert_near(residual, fmax(0, gains[g] - 1), 1e-14);
        twl_network_free(network);
    }
}

TEST(new_references_and_reversal_leave_the_device_the_same) {
    for (size_t size = 0; size < COUNT_OF(sizes); size++) {
        const device of = random_device(sizes[size]);
        const signals at = excite(&of);
        twl_network *network = network_of(&of), *changed;
        assert_ok(
            twl_network_renormalise(network, random_device(of.ports).references, &changed, &error));
        device result = device_of(changed);
        assert_allows(&result, at.u, at.i);
        assert_ok(twl_network_reverse(network, &changed, &error));
        result = device_of(changed);
        signals swapped = {0};
        for (int k = 0; k < of.ports; k++) {
            swapped.u[k] = at.u[(k + of.ports / 2) % of.ports];
            swapped.i[k] = at.i[(k + of.ports / 2) % of.ports];
        }
        assert_allows(&result, swapped.u, swapped.i);
        twl_network_free(network);
    }
}

TEST(a_terminated_network_allows_the_state_that_its_loads_hold) {
    const device of = random_device(7);
    const signals at = excite(&of);
    const int ended[] = {5, 1, 2}, kept[] = {0, 3, 4, 6};
    cplx loads[3], u[MOST] = {0}, i[MOST] = {0};
    for (int k = 0; k < 3; k++)
        loads[k] = -at.u[ended[k]] / at.i[ended[k]];
    for (int k = 0; k < 4; k++) {
        u[k] = at.u[kept[k]];
        i[k] = at.i[kept[k]];
    }
    twl_network *network = network_of(&of), *changed;
    assert_ok(twl_network_terminate(network, 3, ended, (double *)loads, &changed, &error));
    const device result = device_of(changed);
    assert_allows(&result, u, i);
    twl_network_free(network);
}

TEST(modes_are_the_differences_and_means_of_their_wires) {
    device of = random_device(5);
    const int paired[] = {3, 0, 1, 4};
    of.references[0] = of.references[3];
    of.references[4] = of.references[1];
    const signals at = excite(&of);
    const cplx u[MOST] = {at.u[3] - at.u[0], at.u[1] - at.u[4], (at.u[3] + at.u[0]) / 2,
                          (at.u[1] + at.u[4]) / 2, at.u[2]};
    const cplx i[MOST] = {(at.i[3] - at.i[0]) / 2, (at.i[1] - at.i[4]) / 2, at.i[3] + at.i[0],
                          at.i[1] + at.i[4], at.i[2]};
    twl_network *network = network_of(&of), *modes, *back;
    assert_ok(twl_network_to_modes(network, 2, paired, &modes, &error));
    assert_ok(twl_network_from_modes(modes, 2, paired, &back, &error));
    device result = device_of(modes);
    assert_allows(&result, u, i);
    result = device_of(back);
    assert_allows(&result, at.u, at.i);
    assert_int_equal(twl_network_to_modes(network, 1, (int[]){0, 1}, &modes, &error), TWL_INVALID);
    twl_network_free(network);
}

TEST(a_through_has_no_z_or_y_and_an_open_one_reflects_everything) {
    twl_network *through = network_of(&(device){2, {50, 50}, {0, 1, 1, 0}}), *open;
    cplx matrix[4];
    for (twl_form form = TWL_Z; form <= TWL_Y; form++) {
        assert_int_equal(twl_network_matrices(through, form, (double *)matrix, &error),
                         TWL_SINGULAR);
        assert_non_null(strstr(error.message, "1 MHz"));
    }
    assert_ok(
        twl_network_terminate(through, 1, (int[]){1}, (double[]){INFINITY, 0}, &open, &error));
    assert_near(device_of(open).s[0], 1, 0);
    twl_network_free(through);
}

/* Port 1 is apart. Ports 2 and 3 are joined by a wire, which floats once both are open. */
TEST(a_wire_that_floats_between_open_ports_leaves_the_rest_alone) {
    twl_network *network = network_of(&(device){3, {50, 50, 50}, {0.25, 0, 0, 0, 0, 1, 0, 1, 0}}),
                *ended;
    const double opens[] = {INFINITY, 0, INFINITY, 0};
    assert_ok(twl_network_terminate(network, 2, (int[]){1, 2}, opens, &ended, &error));
    assert_near(device_of(ended).s[0], 0.25, 0);
    twl_network_free(network);

    /* With 25 ohm from that wire to port 1, no current flows, so port 1 is open too. */
    const cplx tee[] = {0, 0.5, 0.5, 0.5, -0.25, 0.75, 0.5, 0.75, -0.25};
    device of = {3, {50, 50, 50}, {0}};
    memcpy(of.s, tee, sizeof tee);
    network = network_of(&of);
    assert_ok(twl_network_terminate(network, 2, (int[]){1, 2}, opens, &ended, &error));
    assert_near(device_of(ended).s[0], 1, 1e-14);
    twl_network_free(network);

    /* Two shorts on one wire trap a current, and leave 25 ohm. */
    network = network_of(&of);
    assert_ok(twl_network_terminate(network, 2, (int[]){1, 2}, (double[4]){0}, &ended, &error));
    assert_near(device_of(ended).s[0], (25.0 - 50) / (25 + 50), 1e-14);
    twl_network_free(network);
}

TEST(a_load_that_makes_a_network_oscillate_is_an_error) {
    twl_network *network = network_of(&(device){2, {50, 50}, {0, 1, 1, 2}}), *ended;
    assert_int_equal(
        twl_network_terminate(network, 1, (int[]){1}, (double[]){150, 0}, &ended, &error),
        TWL_SINGULAR);
    assert_non_null(strstr(error.message, "1 MHz"));
    twl_network_free(network);
}

RUN_TESTS(cmocka_unit_test(a_wire_that_floats_between_open_ports_leaves_the_rest_alone),
          cmocka_unit_test(a_load_that_makes_a_network_oscillate_is_an_error),
          cmocka_unit_test(every_form_from_every_other_meets_its_definition),
          cmocka_unit_test(quadrants_relate_the_waves_of_each_end_as_equation_6_says),
          cmocka_unit_test(waves_carry_the_power_of_voltage_and_current),
          cmocka_unit_test(every_cascade_allows_the_states_that_its_parts_share),
          cmocka_unit_test(tables_3_4_and_5_hold_for_networks_with_the_property_and_for_no_other),
          cmocka_unit_test(passivity_sees_gain_that_no_single_entry_shows),
          cmocka_unit_test(new_references_and_reversal_leave_the_device_the_same),
          cmocka_unit_test(a_terminated_network_allows_the_state_that_its_loads_hold),
          cmocka_unit_test(modes_are_the_differences_and_means_of_their_wires),
          cmocka_unit_test(a_through_has_no_z_or_y_and_an_open_one_reflects_everything))
