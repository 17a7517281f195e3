/* What the stages of preparing a geometry share. */
#include "cable/geometry/geometry.h"

#include <omp.h>
#include <string.h>

enum { TRIAL_POSES = 4 };

static int wire_of_conductor(const construction *built, int conductor) {
    return conductor + (conductor >= built->section.reference);
}

static int conductor_of_wire(const construction *built, int wire) {
    return wire - (wire > built->section.reference);
}

void to_cable_modes(const cable *of, double *wires, double *modes) {
    const construction *built = &((const geometry *)of->data)->built;
    const int n = of->layout.modes;
    double roots[MOST_ROUND_WIRES];
    for (int i = 0; i < n; i++)
        roots[i] = sqrt(construction_stretch(built, wire_of_conductor(built, i)));
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
            wires[i * n + j] *= roots[i] * roots[j];
    wires_to_modes_real(&of->layout, modes, wires);
}

void perfect_shield_shapes(field_solver *solver, double *shapes) {
    const size_t size = (size_t)solver->n * (size_t)solver->n;
    field_inductance(solver, false, shapes + SHAPE_UNIFORM * size);
    field_inductance(solver, true, shapes + SHAPE_L * size);
    field_skin(solver, skin_wire(&solver->section), shapes + SHAPE_SKIN * size);
    for (size_t i = 0; i < size; i++)
        shapes[SHAPE_UNIFORM * size + i] -=
            shapes[SHAPE_L * size + i] + shapes[SHAPE_SKIN * size + i];
}

void symmetrise_mean(const construction *built, double *wires, double *spare) {
    static const int half_turn[] = {1, 0, 3, 2}, quarter_turn[] = {2, 3, 1, 0};
    const int n = section_conductors(&built->section), reference = built->section.reference;
    for (int step = 0; step < 2 * built->angles; step++) {
        const int angle = step / 2, quarter = step % 2;
        int moved[MOST_ROUND_WIRES];
        bool symmetric =
            reference == built->section.count || built->paths[reference].angle != angle;
        for (int i = 0; i < n; i++) {
            const int wire = wire_of_conductor(built, i);
            const wire_path *path = &built->paths[wire];
            symmetric &= path->angle != angle || !quarter || path->members == 4;
            moved[i] = path->angle == angle
                           ? conductor_of_wire(built, path->first +
                                                          (quarter ? quarter_turn
                                                                   : half_turn)[wire - path->first])
                           : i;
        }
        if (!symmetric)
            continue;
        memcpy(spare, wires, (size_t)n * (size_t)n * sizeof(double));
        for (int i = 0; i < n; i++)
            for (int j = 0; j < n; j++)
                wires[i * n + j] = (spare[i * n + j] + spare[moved[i] * n + moved[j]]) / 2;
    }
}

cplx flaw_direction(const construction *built, const double *angles, int wire, int flaw) {
    const wire_path *path = &built->paths[wire];
    const double turned = (path->angle == NO_ANGLE ? 0 : angles[path->angle]) +
                          (built->cable_angle == NO_ANGLE ? 0 : angles[built->cable_angle]);
    return turn_by(carg(path->arm) + turned + (flaw == FLAW_ONWARD ? PI / 2 : 0));
}

/* An angle is halved if every wire that it turns is paired with the wire opposite. */
static uint64_t find_halved(const cable *of, const construction *built) {
    uint64_t halved = 0;
    int partner[MOST_ROUND_WIRES];
    memset(partner, -1, sizeof partner);
    for (int i = 0; of->layout.wires && i < 2 * of->layout.pairs; i++)
        partner[wire_of_conductor(built, of->layout.order[i])] =
            wire_of_conductor(built, of->layout.order[i ^ 1]);
    for (int angle = 0; angle < built->angles; angle++) {
        bool paired = angle != built->cable_angle;
        for (int wire = 0; wire < built->section.count; wire++)
            paired &=
                built->paths[wire].angle != angle ||
                partner[wire] == built->paths[wire].first + ((wire - built->paths[wire].first) ^ 1);
        halved |= (uint64_t)paired << angle;
    }
    return halved;
}

twl_status for_each_pose(preparation *work, const lattice *grid, pose_task *task, void *context) {
    const int threads = work->effort->threads;
    const size_t each = (size_t)2 * TASK_MATRICES * cable_elements(work->of);
    double *rooms = ARENA_NEW(&work->memory, double, each *(size_t)threads);
    if (work->memory.failed)
        return FAIL_MEMORY(work->error);
#pragma omp parallel for num_threads(threads)                                                      \
    schedule(dynamic) if (threads > 1 && grid->samples > 1)
    for (size_t sample = 0; sample < grid->samples; sample++) {
        if (!monitor_advance(work->effort->watch, 0))
            continue;
        field_solver *solver = &work->solvers[omp_get_thread_num()];
        double angles[MOST_ANGLES];
        lattice_point(grid, sample, angles);
        construction_pose(&work->data->built, angles, &solver->section);
        field_couple(solver);
        task(work, solver, angles, sample, rooms + each * (size_t)omp_get_thread_num(), context);
    }
    for (int i = 0; i < threads; i++)
        TRY(field_check(&work->solvers[i], work->error));
    return monitor_advance(work->effort->watch, 0) ? TWL_OK
                                                   : FAIL(work->error, TWL_CANCELLED, "cancelled");
}

static twl_status choose_orders(preparation *work) {
    const construction *built = &work->data->built;
    const lattice trials = lattice_make(built->angles, work->halved, TRIAL_POSES);
    cross_section posed = built->section;
    for (size_t sample = 0; sample < trials.samples; sample++) {
        double angles[MOST_ANGLES];
        lattice_point(&trials, sample, angles);
        construction_pose(built, angles, &posed);
        TRY(field_raise_orders(&posed, built->tolerance, &work->data->orders, work->error));
    }

    return TWL_OK;
}

static twl_status prepare_stages(cable *self, preparation *work) {
    TRY(choose_orders(work));
    work->solvers = ARENA_NEW(&work->memory, field_solver, (size_t)work->effort->threads);
    for (int i = 0; work->solvers && i < work->effort->threads; i++)
        work->solvers[i] =
            field_solver_make(&work->memory, &work->data->built.section, work->data->orders);
    TRY(geometry_find_means(work));
    if (cable_terms(self))
        self->series_terms = SHAPE_SCREENING + work->data->screening.count;
    return geometry_find_series(work);
}

twl_status geometry_prepare(cable *self, const cable_effort *effort, twl_error *error) {
    geometry *data = self->data;
    for (int i = 0; i < MEANS; i++)
        data->means[i] = ARENA_NEW(&self->memory, double, cable_elements(self));
    preparation work = {.of = self,
                        .data = data,
                        .effort = effort,
                        .lasting = &self->memory,
                        .halved = find_halved(self, &data->built),
                        .error = error};
    const twl_status status =
        self->memory.failed ? FAIL_MEMORY(error) : prepare_stages(self, &work);
    arena_free(&work.memory);
    if (data->orders.error > fmax(10 * data->built.tolerance, 1e-6))
        self->remark = arena_format(&self->memory,
                                    "the field solver reached %.1g, not its tolerance of %g; the "
                                    "wires are very many, or conductors nearly touch",
                                    data->orders.error, data->built.tolerance);
    return status;
}
