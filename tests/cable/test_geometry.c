/* The fast model of a geometry against fresh solves of its cross-sections. */

#include "../support/support.h"

#include "cable/geometry/geometry.h"
#include "network/cascade.h"
#include "segment/section.h"
#include "study/cable_handle.h"

enum { MOST = 12 * 12 };

typedef struct {
    arena memory;
    twl_cable *handle;
    const cable *cable;
    void *walk;
    field_solver solver;
} fixture;

static void open_fixture(fixture *on, const char *name, const char *const *settings) {
    *on = (fixture){0};
    assert_ok(twl_cable_load(name, settings, &on->handle, &error));
    on->cable = on->handle->cable;
    const geometry *data = on->cable->data;
    on->walk =
        on->cable->model->open(on->cable, random_branch(realisation_key(1, 0), 0), &on->memory);
    on->solver = field_solver_make(&on->memory, &data->built.section, data->orders);
}

static void close_fixture(fixture *on) {
    arena_free(&on->memory);
    twl_cable_free(on->handle);
}

/* S of `count` midpoint sections, each solved afresh. */
static void cascade_afresh(fixture *on, double f, double section, int count, cplx *near,
                           cplx *far) {
    algebra with = algebra_make(&on->memory, &kernel_lapack, on->cable->layout.modes);
    const decomposed s = decomposed_make(&on->memory, &with),
                     room[] = {decomposed_make(&on->memory, &with),
                               decomposed_make(&on->memory, &with)};
    const cable uniform = {.layout = on->cable->layout};
    line_pack line = line_make(&on->memory, &with);
    line.cable = &uniform;
    decomposed_fill(&with, s, 0, 1);
    for (int i = 0; i < count; i++) {
        geometry_solve_afresh(on->cable, on->walk, &on->solver, f, (i + 0.5) * section,
                              (cplx *)line.z, (cplx *)line.y);
        const decomposed next = section_scattering(&with, &line, (double[]){section, 0}, room);
        cascade_s(&with, &s, &s, &next);
    }
    pack_copy(&with, (double *)near, s.ii, 1);
    pack_copy(&with, (double *)far, s.oi, 1);
}

TEST(a_short_piece_of_cat5e_has_the_crosstalk_of_fresh_solves) {
    twl_scenario *scenario;
    twl_result *result;
    assert_ok(twl_scenario_parse("sweep = { frequencies = (1e7, 1e8, 5e8); };"
                                 "loop = ({ cable = \"cat5e\"; length = 0.25; section = 0.001; });",
                                 NULL, &scenario, &error));
    assert_ok(twl_simulate(scenario, 0, 0, NULL, &result, &error));
    const twl_network *pairs = twl_result_pairs(result);
    fixture on;
    open_fixture(&on, "cat5e", NULL);
    double worst = 0;
    for (size_t k = 0; k < 3; k++) {
        cplx fresh[2][MOST];
        cascade_afresh(&on, pairs->frequencies[k], 0.001, 250, fresh[0], fresh[1]);
        for (int end = 0; end < 2; end++)
            for (int victim = 0; victim < 4; victim++)
                for (int disturber = 0; disturber < 4; disturber++)
                    if (victim != disturber)
                        worst = max_or_nan(
                            worst,
                            fabs(20 * log10(cabs(network_matrix(
                                                     pairs, k)[(4 * end + victim) * 8 + disturber] /
                                                 fresh[end][victim * 8 + disturber]))));
    }
    print_message("worst difference in NEXT and FEXT: %.3f dB\n", worst);
    assert_near(worst, 0, 0.3);
    close_fixture(&on);
    twl_result_free(result);
    twl_scenario_free(scenario);
}

/* The largest miss of Z or Y at a few positions, against the first wire's own. */
static double largest_miss(const char *name, const char *const *settings, double f) {
    fixture on;
    open_fixture(&on, name, settings);
    const size_t size = cable_elements(on.cable);
    double worst = 0;
    for (int i = 0; i < 10; i++) {
        cplx fast[2 * MOST], fresh[2 * MOST];
        assert_ok(handle_matrices(on.handle, f, 1.2345 * i, fast, &error));
        geometry_solve_afresh(on.cable, on.walk, &on.solver, f, 1.2345 * i, fresh, fresh + size);
        for (size_t k = 0; k < 2 * size; k++)
            worst = max_or_nan(worst, cabs(fast[k] - fresh[k]) / cabs(fresh[k / size * size]));
    }
    close_fixture(&on);
    return worst;
}

TEST(imperfections_are_right_to_first_order) {
    /* A shift of 1% of a radius and 1% of permittivity move C by about 1e-2, and leave 1e-4. */
    const char *const flawed[] = {"groups.0.lay=0", "imperfections.position=2um",
                                  "imperfections.permittivity=0.005", NULL};
    assert_near(largest_miss("star-quad", flawed, 1e9), 0, 3e-4);

    /* The inductive coupling of a quad's pairs is the imperfections' alone, so it shows them
     * undiluted. */
    fixture on;
    open_fixture(&on, "star-quad",
                 (const char *[]){"groups.0.lay=0", "groups.0.centre=(0, 0)",
                                  "shield.conductivity=perfect", NULL});
    for (int decade = 4; decade <= 9; decade++) {
        cplx fast[2 * MOST], fresh[2 * MOST];
        assert_ok(handle_matrices(on.handle, pow(10, decade), 3, fast, &error));
        geometry_solve_afresh(on.cable, on.walk, &on.solver, pow(10, decade), 3, fresh, fresh + 16);

        assert_near(fast[1] / fresh[1], 1, 0.035); /* 0.3 dB */
    }
    close_fixture(&on);
}

TEST(the_series_follows_every_kind_of_turning) {
    const char *const over_ground[] = {"lay=-70mm", "groups.0.centre=(\"1 mm\", 0)",
                                       "imperfections={}", NULL};
    const char *const crossed[] = {"pairs=((1, 3), (2, 4))", "imperfections={}", NULL};
    const char *const same_lay[] = {"groups.1.lay=71mm", "groups.2.lay=71mm", "imperfections={}",
                                    NULL};
    assert_near(largest_miss("ethernet-pair", over_ground, 1e9), 0, 2e-4);
    assert_near(largest_miss("star-quad", crossed, 1e9), 0, 1e-3);
    assert_near(largest_miss("three-quads", same_lay, 1e9), 0, 2e-3);
}

TEST(the_series_follows_wires_that_differ_and_strands) {
    const char *const unequal[] = {
        "groups.0.wires=({}, {conductivity=5e7; insulation={diameter=1.2e-3; permittivity=3;};})",
        "imperfections={position=2e-6; permittivity=0.005;}", NULL};
    const char *const stranded[] = {"groups.0.wires=({strands=7; area=\"0.15 mm2\";}, {})",
                                    "imperfections={}", NULL};
    for (int decade = 3; decade <= 9; decade += 3) {
        assert_near(largest_miss("ethernet-pair", unequal, pow(10, decade)), 0, 3e-4);
        assert_near(largest_miss("ethernet-pair", stranded, pow(10, decade)), 0, 3e-4);
    }
}

TEST(a_foil_is_right_at_every_frequency_while_the_wires_turn) {
    const char *const exact[] = {"imperfections={}", NULL};
    fixture on;
    open_fixture(&on, "star-quad", exact);
    for (int step = 0; step <= 30; step++) {
        const double f = pow(10, 2 + step / 5.0), z = 0.0123 * step;
        cplx fast[2 * MOST], fresh[2 * MOST];
        assert_ok(handle_matrices(on.handle, f, z, fast, &error));
        geometry_solve_afresh(on.cable, on.walk, &on.solver, f, z, fresh, fresh + 16);

        for (size_t k = 0; k < 16; k++)
            assert_near(fast[k], fresh[k], 1e-4 * cimag(fresh[0]));
    }
    close_fixture(&on);
}

TEST(a_foil_is_right_for_imperfections_too) {
    fixture on;
    open_fixture(&on, "star-quad",
                 (const char *[]){"groups.0.lay=0", "groups.0.centre=(0, 0)",
                                  "shield.diameter=2.4mm", NULL});
    for (int decade = 2; decade <= 9; decade++) {
        cplx fast[2 * MOST], fresh[2 * MOST];
        assert_ok(handle_matrices(on.handle, pow(10, decade), 3, fast, &error));
        geometry_solve_afresh(on.cable, on.walk, &on.solver, pow(10, decade), 3, fresh, fresh + 16);

        assert_near(fast[1] / fresh[1], 1, 0.035); /* 0.3 dB */
    }
    close_fixture(&on);
}

/* Against the first wire's own reactance, as for the other kinds of turning. */
TEST(the_series_follows_foils_drains_and_a_jacket_with_their_imperfections) {
    const char *const groups =
        "groups=({type=\"pair\"; centre=(1.1e-3, 0); lay=0.02; foil={conductivity=3.5e7; "
        "thickness=25e-6;};},"
        "{type=\"pair\"; centre=(-1.1e-3, 0); lay=0.03;}, {type=\"drain\"; centre=(0, 1.7e-3);})";
    const char *const parts[] = {
        groups, "jacket={inner_diameter=4.3e-3; diameter=5e-3; permittivity=3; loss_tangent=0.03;}",
        "shield.diameter=6mm", "imperfections.position=2um", NULL};
    fixture on;
    open_fixture(&on, "star-quad", parts);
    for (int step = 0; step <= 12; step++) {
        const double f = pow(10, 3 + step / 2.0), z = 0.123 * step;
        cplx fast[2 * MOST], fresh[2 * MOST];
        assert_ok(handle_matrices(on.handle, f, z, fast, &error));
        geometry_solve_afresh(on.cable, on.walk, &on.solver, f, z, fresh, fresh + 16);
        for (size_t k = 0; k < 32; k++)
            assert_near(fast[k], fresh[k], 2e-3 * cimag(fresh[k / 16 * 16]));
    }
    close_fixture(&on);
}

TEST(the_fit_over_frequency_follows_the_solver_from_dc_to_10_ghz) {
    fixture on;
    open_fixture(&on, "star-quad", (const char *[]){"groups.0.lay=0", "imperfections={}", NULL});
    for (int step = 0; step <= 27; step++) {
        const double f = step ? pow(10, step / 2.7) : 0;
        cplx fast[2 * MOST], fresh[2 * MOST];
        assert_ok(handle_matrices(on.handle, f, 0, fast, &error));
        geometry_solve_afresh(on.cable, on.walk, &on.solver, f, 0, fresh, fresh + 16);
        for (size_t k = 0; k < 32; k++) {
            assert_near(creal(fast[k]), creal(fresh[k]), 1e-5 * creal(fresh[k / 16 * 16]));
            assert_near(cimag(fast[k]), cimag(fresh[k]), 1e-6 * cimag(fresh[k / 16 * 16]));
        }
    }
    close_fixture(&on);
}

RUN_TESTS(cmocka_unit_test(a_short_piece_of_cat5e_has_the_crosstalk_of_fresh_solves),
          cmocka_unit_test(imperfections_are_right_to_first_order),
          cmocka_unit_test(the_series_follows_every_kind_of_turning),
          cmocka_unit_test(the_series_follows_wires_that_differ_and_strands),
          cmocka_unit_test(a_foil_is_right_at_every_frequency_while_the_wires_turn),
          cmocka_unit_test(a_foil_is_right_for_imperfections_too),
          cmocka_unit_test(the_series_follows_foils_drains_and_a_jacket_with_their_imperfections),
          cmocka_unit_test(the_fit_over_frequency_follows_the_solver_from_dc_to_10_ghz))
