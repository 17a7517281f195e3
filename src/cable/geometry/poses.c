/* Solving a geometry at many angles, and taking the results to the cable's modes. */
#include "cable/geometry/geometry.h"

#include <omp.h>
#include <string.h>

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

void find_mixtures(const cable *of, mode_mixture *modes) {
    const construction *built = &((const geometry *)of->data)->built;
    const mode_layout *layout = &of->layout;
    for (int mode = 0; mode < layout->modes; mode++) {
        const bool paired = layout->wires && mode < 2 * layout->pairs;
        const int first = paired ? 2 * (mode % layout->pairs) : mode;
        for (int k = 0; k < 2; k++) {
            const int conductor = layout->wires ? layout->order[first + (paired && k)] : mode;
            const double share = !paired ? !k : k && mode < layout->pairs ? -sqrt(0.5) : sqrt(0.5);
            modes[mode].conductors[k] = conductor;
            modes[mode].weights[k] =
                share * sqrt(construction_stretch(built, wire_of_conductor(built, conductor)));
        }
    }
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

/* Whether the wire's angle turns any wire that is unlike the one opposite, and not the return. */
static bool turns_unevenly(const construction *built, int wire) {
    bool uneven = false;
    for (int i = 0; built->paths[wire].angle != NO_ANGLE && i < built->section.count; i++) {
        const wire_path *path = &built->paths[i];
        if (path->angle != built->paths[wire].angle)
            continue;
        if (i == built->section.reference)
            return false;
        uneven |= !wires_are_alike(&built->section.wires[i],
                                   &built->section.wires[path->first + ((i - path->first) ^ 1)]);
    }
    return uneven;
}

/* The steady coupling of two unequal pairs that turn apart is the product of their unbalances. That
 * is far below the error of sampling it, so it is left out. */
static void decouple_uneven_pairs(const construction *built, double *wires) {
    const int n = section_conductors(&built->section);
    int firsts[MOST_ROUND_WIRES], count = 0;
    for (int wire = 0; wire < built->section.count; wire++)
        if ((wire - built->paths[wire].first) % 2 == 0 && turns_unevenly(built, wire))
            firsts[count++] = wire;
    for (int a = 0; a < count; a++)
        for (int b = 0; b < count; b++) {
            if (built->paths[firsts[a]].angle == built->paths[firsts[b]].angle)
                continue;
            double *block = wires + conductor_of_wire(built, firsts[a]) * n +
                            conductor_of_wire(built, firsts[b]);
            const double coupling = (block[0] - block[1] - block[n] + block[n + 1]) / 4;
            block[0] -= coupling;
            block[1] += coupling;
            block[n] += coupling;
            block[n + 1] -= coupling;
        }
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
            symmetric = symmetric &&
                        wires_are_alike(&built->section.wires[wire],
                                        &built->section.wires[wire_of_conductor(built, moved[i])]);
        }
        if (!symmetric)
            continue;
        memcpy(spare, wires, (size_t)n * (size_t)n * sizeof(double));
        for (int i = 0; i < n; i++)
            for (int j = 0; j < n; j++)
                wires[i * n + j] = (spare[i * n + j] + spare[moved[i] * n + moved[j]]) / 2;
    }
    decouple_uneven_pairs(built, wires);
}

cplx flaw_direction(const construction *built, const double *angles, int wire, int flaw) {
    const wire_path *path = &built->paths[wire];
    const double turned = (path->angle == NO_ANGLE ? 0 : angles[path->angle]) +
                          (built->cable_angle == NO_ANGLE ? 0 : angles[built->cable_angle]);
    return turn_by(carg(path->arm) + turned + (flaw == FLAW_ONWARD ? PI / 2 : 0));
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
