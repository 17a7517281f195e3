/* The stages of preparing a geometry, in their order. */
#include "cable/geometry/geometry.h"

#include "field/strands.h"

#include <string.h>

enum { TRIAL_POSES = 4 };

/* An angle is halved if every wire that it turns is paired with the wire opposite, and like it. */
static uint64_t find_halved(const cable *of, const construction *built) {
    uint64_t halved = 0;
    int partner[MOST_ROUND_WIRES];
    memset(partner, -1, sizeof partner);
    for (int i = 0; of->layout.wires && i < 2 * of->layout.pairs; i++)
        partner[wire_of_conductor(built, of->layout.order[i])] =
            wire_of_conductor(built, of->layout.order[i ^ 1]);
    for (int angle = 0; angle < built->angles; angle++) {
        bool paired = angle != built->cable_angle;
        for (int wire = 0; wire < built->section.count; wire++) {
            const int first = built->paths[wire].first, opposite = first + ((wire - first) ^ 1);
            paired &=
                built->paths[wire].angle != angle ||
                (partner[wire] == opposite &&
                 wires_are_alike(&built->section.wires[wire], &built->section.wires[opposite]));
        }
        halved |= (uint64_t)paired << angle;
    }
    return halved;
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
    TRY(strands_prepare(&work->data->built.section, work->lasting, work->error));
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
