/* A cable from its construction; geometry.h gives the form of the model. */
#include "cable/geometry/geometry.h"
#include "cable/matrix_input.h"
#include "cable/random_field.h"

#include <string.h>

/* A lay's error adds up along the cable. Its sum is a random walk, here a field so long in its
 * correlation that it never pulls back, with one straight piece to each correlation length. */
#define WALK_LENGTHS 1e7

typedef struct {
    random_field *flaws, *wander;
    double wander_at_start[MOST_ANGLES];
    twist_work twist;
} geometry_walk;

/* Pairs are the groups' own, unless `pairs` lists others or there are none. */
static mode_layout read_layout(const construction *built, reader *in, const setting *group) {
    const int reference = built->section.reference, n = section_conductors(&built->section);
    const setting *listed = setting_get(group, "pairs");
    const mode_layout given =
        listed ? matrix_read_pairs(in, group, built->section.count) : layout_of_pairs(0);
    int paired[MOST_ROUND_WIRES], count = 0;
    for (int i = 0; i < (listed ? 2 * given.pairs : built->section.count); i++) {
        const int wire = listed ? given.order[i] : i, first = built->paths[wire].first;
        if (listed && wire == reference)
            reader_fail(in, listed, "wire %d is the reference, so it cannot be in a pair",
                        wire + 1);
        if (wire != reference && (listed || (built->paths[wire].members > 1 &&
                                             first + ((wire - first) ^ 1) != reference)))
            paired[count++] = wire - (wire > reference);
    }
    return count > 1 ? layout_of_wires(n, count / 2, paired) : layout_of_consecutive(n);
}

/* A lossy plastic's permittivity falls with frequency, and that of a light foam can fall below 1.
 */
static void check_speed(const cable *made, reader *in, const setting *group) {
    const cross_section *of = &((const geometry *)made->data)->built.section;
    const cplx dispersion = dielectric_dispersion(made->highest);
    double least = creal(permittivity_at(of->filling, dispersion));
    for (int i = 0; i < of->count; i++)
        least = fmin(least, creal(permittivity_at(of->wires[i].insulation, dispersion)));
    if (jacket_acts(of))
        least = fmin(least, creal(permittivity_at(of->jacket.plastic, dispersion)));
    cable_check_speed(in, group, LIGHT_SPEED / sqrt(fmax(least, 1e-6)),
                      "at the top of its band, a loss_tangent takes a permittivity below 1, so "
                      "lower the one or raise the other");
}

static void read_geometry(cable *made, reader *in, const setting *group) {
    geometry *data = made->data = ARENA_NEW(&made->memory, geometry, 1);
    if (!reader_has_memory(in, &made->memory))
        return;
    const construction *built = &data->built;
    construction_read(&data->built, in, group);
    if (!reader_ok(in))
        return;
    periodic_make_room(&data->built);
    made->layout = read_layout(built, in, group);
    for (int angle = 0; angle < built->angles; angle++)
        cable_add_lay(made, built->angle_lays[angle]);
    for (int i = 0; i < built->flaws.periodic_count; i++)
        cable_add_lay(made, built->flaws.periodic[i].period);
    if (built->flaws.position > 0 || built->flaws.permittivity > 0 ||
        (built->flaws.lay > 0 && built->angles))
        cable_add_random(made, built->flaws.correlation_length);
    if (built->flaws.lay > 0 && built->angles)
        made->kink_spacing = built->flaws.correlation_length;
    if (made->shortest_lay > 0 || made->shortest_correlation > 0) {
        made->series_terms = SHAPE_SCREENING; /* until it is prepared */
        made->shunt_terms = 1;
    }
    /* Revision 0 takes such a shield as perfect, and drops couplings that such a lay keeps. */
    made->revision = needs_screening(built) || made->shortest_lay > LONGEST_USUAL_LAY;

    double width = built->section.returns == RETURN_SHIELD ? 2 * built->section.distance : 0;
    for (int i = 0; i < built->section.count; i++) {
        const round_wire *wire = &built->section.wires[i];
        const double index =
            sqrt(fmax(wire->insulation.permittivity, built->section.filling.permittivity));
        made->slowness = fmax(made->slowness, index * construction_stretch(built, i) / LIGHT_SPEED);
        width = fmax(width, cabs(wire->centre - built->section.wires[0].centre) + 2 * wire->outer);
    }
    made->highest =
        0.25 / (width * made->slowness); /* quasi-TEM: a quarter wave across the cable */
    check_speed(made, in, group);
}

static void mean(const cable *self, double f, cplx *z, cplx *y, cplx *weights) {
    const geometry *data = self->data;
    double *const *m = data->means;
    const cplx j_omega = CMPLX(0, 2 * PI * f), h = dielectric_dispersion(f), linear = j_omega * h,
               square = linear * h;
    memset(z, 0, cable_elements(self) * sizeof(cplx));
    skin_add(&data->skin, cable_elements(self), f, z);
    for (size_t i = 0; i < cable_elements(self); i++) {
        z[i] += m[MEAN_R][i] + j_omega * m[MEAN_L][i];
        y[i] = j_omega * m[MEAN_C][i] + (linear * m[MEAN_D][i] + square * m[MEAN_E][i]);
    }
    const cplx u = proximity_left(&data->built.section.wires[skin_wire(&data->built.section)], f);
    const size_t screens = (size_t)data->screening.count;
    weights[SHAPE_L] = weights[SHAPE_SCREENING + screens] = j_omega;
    weights[SHAPE_SKIN] = j_omega * u;
    weights[SHAPE_UNIFORM] = weights[SHAPE_SKIN] * u;
    memset(weights + SHAPE_SCREENING, 0, screens * sizeof(cplx));
    if (screens)
        skin_add(&data->screening.weights, screens, f, weights + SHAPE_SCREENING);
}

static void *open_walk(const cable *self, random_key key, arena *memory) {
    const geometry *data = self->data;
    const construction *built = &data->built;
    const double length = built->flaws.correlation_length;
    geometry_walk *walk = ARENA_NEW(memory, geometry_walk, 1);
    if (!walk)
        return NULL;
    walk->twist = twist_open(memory, &data->series);
    if (built->flaws.position > 0 || built->flaws.permittivity > 0)
        walk->flaws = field_open(memory, random_branch(key, 0),
                                 (size_t)FLAWS * (size_t)built->section.count, length, 0, 0);
    if (built->flaws.lay > 0)
        walk->wander = field_open(memory, random_branch(key, 1), (size_t)built->angles,
                                  WALK_LENGTHS * length, length, 0);
    if (walk->wander) {
        const double *start, *unused;
        field_moments(walk->wander, 0, 0, &start, &unused);
        memcpy(walk->wander_at_start, start, (size_t)built->angles * sizeof(double));
    }
    return walk;
}

static void find_angles(const construction *built, geometry_walk *walk, double from, double to,
                        double *middle, double *swing) {
    for (int angle = 0; angle < built->angles; angle++) {
        middle[angle] = angle_of_lay(built->angle_lays[angle], (from + to) / 2);
        swing[angle] = PI * (to - from) / built->angle_lays[angle];
    }
    for (int end = 0; walk->wander && end < 2; end++) {
        const double *values, *unused;
        field_moments(walk->wander, end ? to : from, end ? to : from, &values, &unused);
        for (int angle = 0; angle < built->angles; angle++) {
            const double drift = (values[angle] - walk->wander_at_start[angle]) *
                                 sqrt(WALK_LENGTHS / 2) * built->flaws.correlation_length *
                                 built->angle_wander[angle];
            middle[angle] += drift / 2;
            swing[angle] += end ? drift / 2 : -drift / 2;
        }
    }
}

/* The series holds the lower triangles only. */
static void take_shapes(const twist_series *series, const twist_work *work, int n, int lane,
                        double *out) {
    for (int moment = 0; moment < 2; moment++, out += series->slots)
        for (int start = 0; start < (int)series->slots; start += n * n)
            for (int row = 0; row < n; row++)
                for (int column = 0; column <= row; column++)
                    out[start + row * n + column] = out[start + column * n + row] =
                        twist_result(series, work, lane, start + row * n + column, moment);
}

static void set_sources(const geometry *data, geometry_walk *walk, int lane, span over) {
    const int random = random_sources(&data->built);
    if (walk->flaws) {
        const double *levels, *tilts;
        field_moments(walk->flaws, over.from, over.to, &levels, &tilts);
        twist_set_sources(&data->series, &walk->twist, lane, 1, random, levels, tilts);
    }
    if (data->built.flaws.periodic_count) {
        double levels[PERIODIC_KINDS], tilts[PERIODIC_KINDS];
        periodic_moments(&data->built, over, levels, tilts);
        twist_set_sources(&data->series, &walk->twist, lane, 1 + random, PERIODIC_KINDS, levels,
                          tilts);
    }
}

static void vary(const cable *self, void *walking, const span *spans, size_t count,
                 double *moments) {
    const geometry *data = self->data;
    geometry_walk *walk = walking;
    for (size_t first = 0, lanes = (size_t)data->series.kernel->lanes; first < count;
         first += lanes) {
        const int used = (int)min_size(lanes, count - first);
        for (int lane = 0; lane < used; lane++) {
            const span over = spans[first + (size_t)lane];
            double middle[MOST_ANGLES], swing[MOST_ANGLES];
            find_angles(&data->built, walk, over.from, over.to, middle, swing);
            twist_set_step(&data->series, &walk->twist, lane, middle, swing);
            set_sources(data, walk, lane, over);
        }
        twist_sum(&data->series, &walk->twist);
        for (int lane = 0; lane < used; lane++, moments += 2 * data->series.slots)
            take_shapes(&data->series, &walk->twist, self->layout.modes, lane, moments);
    }
}

static void add_flaws(const construction *built, const double *angles, const double *levels,
                      cross_section *section) {
    for (int wire = 0; wire < section->count; wire++) {
        const int second = (wire - built->paths[wire].first) % 2;
        const double *sum = levels + FLAWS * (wire - second), *difference = sum + FLAWS;
        section->wires[wire].insulation = built->section.wires[wire].insulation;
        for (int flaw = 0; flaw < FLAWS; flaw++) {
            const double level = built->paths[wire].members == 1
                                     ? sum[flaw]
                                     : (sum[flaw] + (second ? -1 : 1) * difference[flaw]) / sqrt(2);
            if (flaw == FLAW_PERMITTIVITY)
                section->wires[wire].insulation.permittivity *=
                    1 + level * built->flaws.permittivity;
            else
                section->wires[wire].centre +=
                    level * built->flaws.position * flaw_direction(built, angles, wire, flaw);
        }
    }
}

void geometry_solve_afresh(const cable *self, void *walking, field_solver *solver, double f,
                           double position, cplx *z, cplx *y) {
    const construction *built = &((const geometry *)self->data)->built;
    geometry_walk *walk = walking;
    double angles[MOST_ANGLES], swing[MOST_ANGLES];
    find_angles(built, walk, position, position, angles, swing);
    construction changed;
    if (built->flaws.periodic_count) {
        double levels[PERIODIC_KINDS], unused[PERIODIC_KINDS];
        periodic_moments(built, (span){position, position}, levels, unused);
        periodic_change(built, levels, &changed);
        built = &changed;
        field_resize(solver, &built->section);
    }
    construction_pose(built, angles, &solver->section);
    if (walk->flaws) {
        const double *levels, *unused;
        field_moments(walk->flaws, position, position, &levels, &unused);
        add_flaws(built, angles, levels, &solver->section);
    }
    field_couple(solver);
    field_impedance(solver, f, z);
    field_admittance(solver, f, y);
    for (int part = 0; part < 4; part++) {
        double *values = (double *)(part < 2 ? z : y) + part % 2;
        for (size_t i = 0; i < cable_elements(self); i++)
            solver->real[0][i] = values[2 * i];
        to_cable_modes(self, solver->real[0], solver->real[1]);
        for (size_t i = 0; i < cable_elements(self); i++)
            values[2 * i] = solver->real[1][i];
    }
}

const cable_model model_geometry = {.name = "geometry",
                                    .keys = "wire groups jacket shield ground reference lay "
                                            "filling temperature imperfections pairs tolerance",
                                    .read = read_geometry,
                                    .prepare = geometry_prepare,
                                    .mean = mean,
                                    .open = open_walk,
                                    .vary = vary,
                                    .draw = geometry_draw};
